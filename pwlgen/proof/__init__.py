"""What has to be right for a table to be right, in Arb ball arithmetic.

The solver supplies candidates and is not trusted. Start at `enclosure.py`.
"""
