"""Readers and writers: chain files, Touchstone data, tables and traces."""
