"""What the user sees in QGIS."""
