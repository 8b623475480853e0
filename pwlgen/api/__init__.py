"""The public functions, and the only place that joins reading, solving, proving and writing.

Start at `solving.py` for one table, `catalogue.py` for many, and `verifying.py` for `verify`.
"""
