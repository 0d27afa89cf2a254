"""Runs the analyses that a study asks for."""
