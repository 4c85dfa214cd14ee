"""From the client's files to tables: bytes, then cells, then a recognised layout, then the project."""
