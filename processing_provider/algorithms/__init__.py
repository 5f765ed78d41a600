"""One file for each algorithm. Each imports the core only when it runs, so QGIS starts fast."""
