"""How a region of a given error is cut off, for each kind of law."""
