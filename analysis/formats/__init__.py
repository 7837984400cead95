"""One module for each file format: a file goes in, a model comes out."""
