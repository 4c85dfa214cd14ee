"""Panels: the forms and texts that stand above the tables of a page."""
