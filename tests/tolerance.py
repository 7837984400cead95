"""Comparing numbers relatively. pytest's own default lets any two below 1e-12 pass as equal."""

import pytest


def approx(expected, rel=1e-9, abs=0, **options):
    return pytest.approx(expected, rel=rel, abs=abs, **options)
