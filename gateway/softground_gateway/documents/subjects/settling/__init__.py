"""Settling columns and ponds."""
