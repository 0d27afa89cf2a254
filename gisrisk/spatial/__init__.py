"""Projections, chainage and shapes. Geometry is in WGS 84 degrees unless a `Frame` put it in metres."""
