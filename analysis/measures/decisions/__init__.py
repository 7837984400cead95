"""Decisions: whether capacity is enough, what to check first, and where to spend."""
