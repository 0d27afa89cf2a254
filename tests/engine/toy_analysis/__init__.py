"""A toy analysis: how far each building is from a siren, and so how many can hear it."""
