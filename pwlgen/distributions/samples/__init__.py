"""Demand that is given by observations or by weighted values."""
