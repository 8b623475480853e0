"""From a problem to its proved table. Start at `method.py`."""
