"""The site assessment: from boreholes to a settlement forecast for each."""
