"""The files and the terminal text that are made from a run's outcome."""
