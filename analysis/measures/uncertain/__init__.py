"""Measures of systems whose probabilities and rates are only estimates."""
