"""The bars around the tabs: the header, Find and the status bar."""
