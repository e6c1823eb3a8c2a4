"""Settlement of layered ground."""
