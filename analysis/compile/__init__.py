"""From a model to diagrams: lower it to a graph, simplify, find modules, choose orders, build."""
