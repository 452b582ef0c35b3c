"""Answers as users see them, with their evidence."""

from dataclasses import dataclass, field, fields
from typing import Any

from nvmodels.answers import CERTIFICATES
from nvmodels.display import Printable, figure, plain, shortened, table
from nvmodels.sets.discrete import Discrete


@dataclass(frozen=True, eq=False)
class Result(Printable):
    """An order, what it guarantees, and the evidence.

    Attributes:
        order: a number, or an array for a model with several quantities.
        value: the criterion's value at that order.
        bounds: (lower, upper), between which the true value lies.
        worst_case: a law that gives the value.
        shadow_prices: d value / d each stated number, by name. For a range, that of its binding end.
        criterion: what `value` measures.
        certificate: how the bounds were established: "exact", "quadrature", "scanned" or "trusted".
        attained: false if laws in the set only approach the value; `worst_case` is then one that comes close.
        multipliers: the solution of the dual program, by the function of demand that each multiplies.
        details: further figures that belong to one set or criterion.
        notes: anything else that a reader should know.
    """

    order: Any
    value: float
    bounds: tuple[float, float]
    worst_case: Discrete
    shadow_prices: dict[str, float]
    criterion: str
    certificate: str
    attained: bool
    multipliers: dict[str, float] = field(default_factory=dict, repr=False)
    details: dict[str, Any] = field(default_factory=dict, repr=False)
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The result as `--json` prints it."""
        return {entry.name: plain(getattr(self, entry.name)) for entry in fields(self)}

    def __str__(self) -> str:
        lower, upper = self.bounds
        rows = [
            ("order", figure(self.order)),
            ("value", f"{figure(self.value)}  ({self.criterion})"),
            ("bounds", f"[{figure(lower, 12)}, {figure(upper, 12)}]"),
            ("certificate", f"{self.certificate}: {CERTIFICATES[self.certificate]}"),
            ("worst case", str(self.worst_case) + ("" if self.attained else "  (only approached)")),
        ]
        if self.shadow_prices:
            prices = [f"{name} {figure(price, 5)}" for name, price in self.shadow_prices.items()]
            rows.append(("shadow prices", shortened(prices)))
        return table(rows + [("note", note) for note in self.notes], numeric=False)


@dataclass(frozen=True, eq=False)
class Bound(Printable):
    """The lowest and highest expectation over a set, each with a law that reaches or approaches it.

    An end that is infinite has no law.
    """

    lower: float
    upper: float
    lower_law: Discrete | None
    upper_law: Discrete | None
    certificate: str

    def to_dict(self) -> dict[str, Any]:
        return {entry.name: plain(getattr(self, entry.name)) for entry in fields(self)}

    def __str__(self) -> str:
        ends = [("lower", self.lower, self.lower_law), ("upper", self.upper, self.upper_law)]
        return table([(name, figure(value), str(law or "")) for name, value, law in ends], numeric=False)
