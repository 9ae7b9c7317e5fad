"""Presentation: a view of each result, the figures, and one renderer for each format."""
