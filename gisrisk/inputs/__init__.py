"""The study file and its layers: read, checked, and turned into SI units and WGS 84 geometry."""
