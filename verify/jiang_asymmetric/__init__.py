"""Closed forms from Jiang, Netessine and Savin, Robust Newsvendor Competition under Asymmetric Information.

`low` and `high` are the ends A and B of a shop's private range, and `width` is the width of the widest range that its
rivals believe. Every argument may be an array. Where a form involves several unlike shops they lie along the last axis,
and `spill[i, j]` is o_ij, the share of shop j's unmet demand that goes to shop i.
"""

from verify.jiang_asymmetric.forms import (
    asymmetry_effect,
    duopoly,
    duopoly_overstocking_ratio,
    equilibrium,
    interior,
    overstocking_ratio,
    peak_price,
    spillover,
    symmetric,
    thresholds,
)

__all__ = [
    "asymmetry_effect",
    "duopoly",
    "duopoly_overstocking_ratio",
    "equilibrium",
    "interior",
    "overstocking_ratio",
    "peak_price",
    "spillover",
    "symmetric",
    "thresholds",
]
