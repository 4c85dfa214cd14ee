"""Reads what one cell's text stands for: a number, a date or a period."""
