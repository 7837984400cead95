"""Fronts of cost against availability: of one module, and of a cascade of them."""
