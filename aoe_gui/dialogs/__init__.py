"""The dialogs. The commands open them, and act on what was chosen."""
