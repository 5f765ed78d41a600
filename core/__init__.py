"""The science. Nothing here imports QGIS or Qt."""
