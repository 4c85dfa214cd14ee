"""Finding the open points after each edit, and putting them into words."""
