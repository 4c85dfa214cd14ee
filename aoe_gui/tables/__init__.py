"""The widgets that show one table of an exhibit: its card, its grid and its charts. They hold no arithmetic."""
