"""What the measures of a study buy: the same study before and after them, and each one alone."""
