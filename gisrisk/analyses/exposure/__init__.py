"""The buildings and people that a rupture reaches."""
