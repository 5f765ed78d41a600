"""Scripts for developers. None of this ships in the plugin."""
