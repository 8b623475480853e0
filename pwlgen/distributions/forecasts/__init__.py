"""Demand that is given by a few of its quantiles, as forecasters save it."""
