"""Makes the plan, with a row for each block: what it is taken to be, whether it is taken, and what has to be asked."""
