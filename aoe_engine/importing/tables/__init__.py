"""Reads a block into a table: its figures, placed in time and brought to the project's units."""
