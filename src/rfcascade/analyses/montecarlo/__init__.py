"""Seeded Monte Carlo trials: each is one board, with every toleranced value drawn on its own."""
