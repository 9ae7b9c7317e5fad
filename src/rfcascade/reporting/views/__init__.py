"""One module for each kind of result. Its `view(result)` says what to show; the renderers say how."""
