"""The transmission network: its graph, and power finding a way through it."""
