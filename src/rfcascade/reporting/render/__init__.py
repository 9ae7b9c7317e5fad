"""One renderer for each format. A user's text stays text in all of them."""
