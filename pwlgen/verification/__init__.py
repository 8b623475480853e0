"""Judging a table that is already written, against the proved optimum.

`checking.py` has the optimum enclosed, and `verdict.py` makes the report from two kinds of check:
`cells.py` compares each number with its true value, and `properties.py` tests the paper's
identities on the numbers as written. `foreign/` adds what other people's tables need.
"""
