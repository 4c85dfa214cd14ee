"""The user's own choices of display, paper and theme. They are no part of a project."""
