"""Dependent parts. Each member of a group is a function of the group's independent variables."""
