"""What a run found: its layers, their schemas and the summary."""
