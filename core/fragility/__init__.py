"""Fragility curves and their catalogue."""
