"""Domino effects: what one failure sets off among the other equipment and pipelines."""
