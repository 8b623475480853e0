"""Families on the whole numbers, one file each."""
