"""From rows to demand: observations as samples, and rows of parameters or quantiles as laws.

Every column, row and option is used, or is named as unused, or is an error. Start at `file.py`.
"""
