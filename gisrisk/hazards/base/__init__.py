"""What all hazards build on: the interface, the kinds of load, and one pipe's release."""
