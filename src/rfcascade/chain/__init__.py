"""The immutable model of a chain: its stages and their wiring, its settings, modes and requirements."""
