"""The pictures. Computing a result and drawing it are separate calls."""
