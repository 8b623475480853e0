"""Partitions and their errors, as the solver and the proof both see them."""
