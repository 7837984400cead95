"""Charts of numbers, the public plots of results, and pictures as SVG."""
