"""Fault trees in tables: a table of gates, a list of cut sets, and their basic events."""
