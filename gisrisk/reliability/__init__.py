"""Fault trees, event trees, failure statistics and corrosion. No GIS and no files."""
