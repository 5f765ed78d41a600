"""Text tables, workbooks, vectors, rasters and GeoPackages: reading them, and saving them whole."""
