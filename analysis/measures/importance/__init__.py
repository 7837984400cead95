"""Importance measures, and the one type that they return."""
