"""Diagrams apart from any manager: frozen ones, cascades of them, and families of vectors."""
