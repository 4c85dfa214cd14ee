"""A segment's claims: its data, and the counts and losses projected from it. Expense plays no part here."""
