"""The decisions of a review: a page for each with all the segments on it, and what each is worth."""
