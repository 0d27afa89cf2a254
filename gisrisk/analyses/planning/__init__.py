"""Land-use planning: what a rule set allows at a place."""
