"""One module for each hazard. `registry` finds them, and `base` has what they are made of."""
