"""Boreholes and site assessments."""
