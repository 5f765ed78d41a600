"""USGS ShakeMap products, read as shaking in g."""
