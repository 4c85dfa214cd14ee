"""The two pages of the side panel: the walkthrough, and the explanation of a number."""
