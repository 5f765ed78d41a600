"""Placing rows on the ground, from their shapes, coordinates, addresses or place names."""
