"""Seeded Monte Carlo trials: each is one board, with every toleranced value drawn on its own."""

from rfcascade.analyses.montecarlo.yields import Yield, requirement_yield

__all__ = ["Yield", "requirement_yield"]
