"""Where and how often sources fail, and whether their gas ignites."""
