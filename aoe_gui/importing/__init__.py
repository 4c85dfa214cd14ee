"""Taking in the client's files, and asking for them."""
