"""The demand that was seen for each product."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from formulations.arrays import Array
from nvmodels import checks
from nvmodels.display import Printable, shortened
from nvmodels.errors import InputError
from nvmodels.histories import words
from nvmodels.limits import within_limit


@dataclass(frozen=True, eq=False, init=False, repr=False)
class History(Printable, Mapping[str, Array]):
    """A mapping from each product's name to its demands, oldest first. `nv.read_history` makes one from a table.

    Attributes:
        dates: the date of each period, if the table had dates. A product need not have a demand in every period.
        notes: what was read and what was skipped.

    >>> History({"rye": [12, 9, 14]})["Rye"]
    array([12.,  9., 14.])
    """

    dates: Array | None
    notes: tuple[str, ...]
    _demands: dict[str, Array]
    _periods: dict[str, Array]  # for each demand, its period's place in time
    _names: dict[str, str]  # by `words.key`

    def __init__(self, demands: Mapping[str, Any]) -> None:
        if not isinstance(demands, Mapping) or not demands:
            raise InputError(f"a history must map the names of products to their demands, not {checks.quote(demands)}")
        within_limit("products", len(demands))
        clean = {str(name): checks.array(f"the demand for {name}", seen, 0.0) for name, seen in demands.items()}
        self._fill(clean, {name: np.arange(len(seen)) for name, seen in clean.items()}, None, ())
        if len(self._names) < len(demands):
            raise InputError(f"two products have the same name but for case or spacing: {checks.quote(list(demands))}")

    @classmethod
    def _of(cls, demands: dict[str, Array], periods: dict[str, Array], dates: Any, notes: tuple[str, ...]) -> History:
        history = object.__new__(cls)
        history._fill(demands, periods, dates, notes)
        return history

    def _fill(self, demands: dict[str, Array], periods: dict[str, Array], dates: Any, notes: tuple[str, ...]) -> None:
        names = {words.key(name): name for name in demands}
        checks.settle(self, dates=dates, notes=notes, _demands=demands, _periods=periods, _names=names)

    def __getitem__(self, product: str) -> Array:
        return self._demands[self._names[words.key(str(product))]]

    def __iter__(self) -> Iterator[str]:
        return iter(self._demands)

    def __len__(self) -> int:
        return len(self._demands)

    def __eq__(self, other: object) -> bool:
        same_products = isinstance(other, History) and self._names.keys() == other._names.keys()
        return same_products and all(np.array_equal(seen, other[name]) for name, seen in self.items())  # type: ignore[index]

    def to_frame(self) -> Any:
        """A tidy DataFrame with the columns date (or period, from 1), product and demand."""
        import pandas as pd

        periods = np.concatenate(list(self._periods.values()))
        when = {"period": periods + 1} if self.dates is None else {"date": self.dates[periods]}
        products = np.repeat(np.array(list(self), dtype=object), [len(seen) for seen in self._demands.values()])
        return pd.DataFrame(when | {"product": products, "demand": np.concatenate(list(self._demands.values()))})

    def __repr__(self) -> str:
        return f"<History of {shortened(list(self))}>"

    def __str__(self) -> str:
        return "\n".join(self.notes) or repr(self)
