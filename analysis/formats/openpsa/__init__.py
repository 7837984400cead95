"""Fault trees and event trees in the Open-PSA Model Exchange Format.

A basic event is a component whose state 0 is "occurs". So the expression for any event, formula or
sequence is 0 where that occurs, and 1 where it does not.
"""

from .reader import read

__all__ = ["read"]
