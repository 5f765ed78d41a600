"""Errors, the log, layers, geometry and the published tables."""
