"""`fractions` and `decimal`, imported when first needed: most fault trees need neither."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .lazy import OnDemand

__all__ = ["decimal", "fractions"]

if TYPE_CHECKING:
    import decimal
    import fractions
else:
    decimal, fractions = OnDemand("decimal"), OnDemand("fractions")
