"""A model as a whole: its totals, the sequences that dominate them, and its event trees."""
