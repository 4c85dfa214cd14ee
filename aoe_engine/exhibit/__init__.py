"""Tables whose cells know their value and their formula."""
