"""SciPy's distributions, known by their shape so that SciPy is never imported."""
