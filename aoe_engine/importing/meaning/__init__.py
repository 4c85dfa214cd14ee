"""Reads what titles and headings say, by the vocabulary in `resources/`."""
