"""What the answers of the API say, in a terminal and in a notebook alike."""
