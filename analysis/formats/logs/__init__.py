"""Monitoring logs: steps of components, or states with their levels."""
