"""Ground motion and ground failure at sites."""
