"""Inventory, damage and cost of facilities."""
