"""Substations, plants, lines and circuits: reading them, and their inventory, damage and cost."""
