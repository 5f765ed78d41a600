"""The Processing provider and its bridge to the core."""
