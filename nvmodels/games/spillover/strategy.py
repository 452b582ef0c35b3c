"""A shop's equilibrium order as a function of its private range."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.games.player import naming
from nvmodels.games.spillover.market import Shops
from nvmodels.games.spillover.range_programs import RangePrograms


@dataclass(frozen=True, eq=False)
class Strategy:
    """Call it with the low and the high end of a private range, as numbers or as arrays, to get the order.

    Attributes:
        name: the player's.
        rivals_believe: the range within which the private one must lie.
        spillover: the least and the most demand that reaches the shop from its rivals.
    """

    name: str
    rivals_believe: tuple[float, ...]
    spillover: tuple[float, ...]
    _shop: Shops = field(repr=False)
    _kind: int = field(repr=False)

    def __call__(self, low: Any, high: Any) -> Any:
        with naming(self.name):
            ends = self._checked(low, high)
        shifted = ends.reshape(2, -1) + np.array(self.spillover)[:, None]
        orders = RangePrograms(self._shop, self._kind, shifted).best()
        return orders.reshape(ends.shape[1:])[()] + 0.0

    def to_dict(self) -> dict[str, Any]:
        return {"rivals_believe": self.rivals_believe, "spillover": self.spillover}

    def _checked(self, low: Any, high: Any) -> Any:
        lows, highs = (checks.array(*end, dimensions=(0, 1, 2)) for end in (("low", low), ("high", high)))
        try:
            ends = np.array(np.broadcast_arrays(lows, highs))
        except ValueError:
            raise InputError(f"low and high have the unlike shapes {lows.shape} and {highs.shape}") from None
        least, most = self.rivals_believe
        if (bad := (ends[0] < least) | (ends[0] > ends[1]) | (ends[1] > most)).any():
            first, last = ends.reshape(2, -1)[:, bad.argmax()]
            raise InputError(f"[{first:g}, {last:g}] is not a range within rivals_believe = [{least:g}, {most:g}]")
        return ends
