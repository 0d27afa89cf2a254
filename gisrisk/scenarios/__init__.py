"""What a rupture does around itself. It depends on the pipe and not on the place."""
