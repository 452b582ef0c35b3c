"""Worst-case expected utility."""

from nvmodels.criteria.utility.criterion import Utility

__all__ = ["Utility"]
