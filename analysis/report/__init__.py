"""Results as people and programs read them. Topics make sections, and renderers show them."""
