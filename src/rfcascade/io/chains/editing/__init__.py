"""Changes to the text of a chain file that leave its comments, order, units and encoding as they are."""
