"""A user's edited copies of the published tables."""
