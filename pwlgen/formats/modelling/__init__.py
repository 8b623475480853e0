"""The formats that a model or a program loads."""
