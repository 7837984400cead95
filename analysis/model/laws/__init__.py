"""How a component's probabilities follow from time and from uncertain estimates."""
