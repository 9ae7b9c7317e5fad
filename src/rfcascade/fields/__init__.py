"""The kinds of value that a chain file holds: how each is read, checked, and described in the JSON Schema."""
