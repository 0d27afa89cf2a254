"""What the commands print that have no function in the API."""
