"""How reliably consumers are supplied, and which repairs help the most."""
