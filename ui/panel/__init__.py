"""The dockable results panel."""
