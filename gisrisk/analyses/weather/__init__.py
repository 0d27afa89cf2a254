"""The winds of a study, and how they lean each pipe's crater fire."""
