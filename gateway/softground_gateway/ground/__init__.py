"""Boreholes in; strata and design profiles out. No HTTP, files or documents."""
