"""Widgets that show exhibits. They hold no arithmetic."""
