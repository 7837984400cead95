"""Measures of systems whose components age, fail and are repaired."""
