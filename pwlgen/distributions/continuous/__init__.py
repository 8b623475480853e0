"""Families with a density, one file each."""
