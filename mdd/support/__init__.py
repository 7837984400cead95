"""What every other layer rests on: limits, values, text and files."""
