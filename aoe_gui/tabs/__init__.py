"""The five tabs. Each is a list of pages, and a page is a list of tables."""
