"""Puts the tables that were read into the project."""
