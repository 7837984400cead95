"""Measures mdd beside its peers, and checks that they agree. Run ``python -m benchmarks -h``."""
