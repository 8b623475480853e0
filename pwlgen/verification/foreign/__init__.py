"""Judging other people's tables, whose numbers need only be right to the digits typed."""
