"""One module for each section. Its ``build`` returns None where the study did not compute what it shows."""
