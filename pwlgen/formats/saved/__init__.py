"""The formats that pwlgen reads back and proves."""
