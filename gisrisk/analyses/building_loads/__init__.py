"""How often each building sees more than each level of overpressure and heat."""
