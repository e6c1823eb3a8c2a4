"""Boreholes from deliveries, AGS files and tables."""
