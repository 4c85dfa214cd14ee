"""The open points in the window."""
