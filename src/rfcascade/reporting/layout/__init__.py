"""The geometry of the diagrams, as plain data: matplotlib draws it for files, and the live page draws it as SVG."""
