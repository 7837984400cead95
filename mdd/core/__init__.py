"""Managers, the diagrams that live in them, and their operators."""
