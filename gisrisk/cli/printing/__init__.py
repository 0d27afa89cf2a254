"""What the single commands print, each from the dict that its ``--json`` gives."""
