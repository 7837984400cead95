"""Frequencies of sequences, summed over initiating events and files, and what drives the sums."""
