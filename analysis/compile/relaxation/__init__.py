"""Bounding a Boolean function by simpler ones, which lack the operands that matter least."""
