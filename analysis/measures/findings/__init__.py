"""What an analysis finds, as frozen results that pickle, and the functions that make them."""
