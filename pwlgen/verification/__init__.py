"""Judging a table that is already written, against the proved optimum."""
