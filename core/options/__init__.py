"""Every input, choice and output, declared once. Imports nothing beyond the standard library."""
