"""Sets of laws that are known by their expectations, their support and their shape."""

from nvmodels.sets.moments.knowledge import Moments

__all__ = ["Moments"]
