"""Population cells, and which substation serves each."""
