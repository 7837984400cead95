"""Sections in a terminal, as JSON, on a page and in a notebook."""
