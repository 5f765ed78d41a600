"""Who loses power, and for how long."""
