"""Results as the layers and tables that users get."""
