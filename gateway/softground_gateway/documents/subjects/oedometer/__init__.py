"""Oedometer tests."""
