"""Derivatives, boundary states and minimal vectors."""
