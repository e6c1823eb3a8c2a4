"""Shear tests."""
