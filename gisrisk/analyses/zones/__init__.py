"""How far each hazard reaches."""
