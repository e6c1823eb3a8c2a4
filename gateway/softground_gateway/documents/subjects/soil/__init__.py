"""Index tests."""
