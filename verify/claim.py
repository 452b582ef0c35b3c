"""A statement, with the formula that it gives and the program that it is held against."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

import nvmodels as nv
from verify.arguments import Point, call, is_number, is_whole, require, require_function
from verify.kinds import Equal, Kind
from verify.ranges import Space, Vector, described

ERRATA = ("counterexample", "misprint")


@dataclass(frozen=True)
class Erratum:
    """The record that a claim fails as it reads.

    Attributes:
        kind: "counterexample" if the statement is wrong, "misprint" if its text only fails to say what was meant.
        note: what goes wrong, in a sentence or two.
        witness: parameters at which it fails. They are solved again in every check.
        repaired: the id of the claim that holds in its place.
        confirmed: the second method by which the failure was confirmed.
    """

    kind: str
    note: str
    _: KW_ONLY
    witness: Mapping[str, Any] | None = None
    repaired: str | None = None
    confirmed: str = ""

    def __post_init__(self) -> None:
        require("the kind of an Erratum", self.kind, self.kind in ERRATA, " or ".join(map(repr, ERRATA)))
        require("note", self.note, isinstance(self.note, str), "text")


@dataclass(frozen=True, eq=False)
class Claim:
    """Wherever `given` holds within the ranges of `over`, `program` agrees with `formula`.

    Each function takes the parameters that it needs as keywords. `formula` and `program` return a number, an array,
    a result of `nv.solve` (its value, with its bounds), a `Certified` number, or a list of these.

    Attributes:
        id: the claim's name.
        formula: what the statement says. A claim of monotonicity has none.
        program: the other side, which does not use the formula.
        over: each parameter's range: a pair, a fixed number, or a `Log`, `Whole`, `Choice` or `Vector`.
        given: the hypothesis.
        kind: how the sides must agree: `Equal()`, `AtMost()`, `AtLeast()`, `Increasing(name)`, `Decreasing(name)`,
            `Optimum()` or `Equilibrium()`.
        statement: the claim in words and symbols, for the report.
        branch: names the case of a piecewise formula that applies, so that each is sampled and counted.
        tolerance: the relative error that is put down to rounding. By default 1e-6, or 1e-9 for a gap.
        scale: numbers below this size are compared as if they had it. By default 1% of the typical size compared.
        samples: how many points to sample when the check does not say.
        erratum: the record that the claim fails, if it does.
        paper: where it comes from.
    """

    id: str
    formula: Callable[..., Any] | None = None
    program: Callable[..., Any] = None  # type: ignore[assignment]  # required, but it follows the optional formula
    over: Mapping[str, Any] = field(default_factory=dict)
    given: Callable[..., Any] | None = None
    _: KW_ONLY
    kind: Kind = field(default_factory=Equal)
    statement: str = ""
    branch: Callable[..., Any] | None = None
    tolerance: float | None = None
    scale: float | None = None
    samples: int | None = None
    erratum: Erratum | None = None
    paper: str | None = None

    def __post_init__(self) -> None:
        require("the id of a claim", self.id, isinstance(self.id, str) and bool(self.id.strip()), "some text")
        try:
            self._validate()
        except nv.InputError as error:
            raise nv.InputError(f"claim '{self.id}': {error}") from None

    @property
    def recorded(self) -> str:
        """The verdict that is expected: "refuted" if the claim has an erratum, and else "holds"."""
        return "refuted" if self.erratum else "holds"

    def __str__(self) -> str:
        lines = [f"{self.id} ({self.kind._name})", self.statement, f"over {self._ranges()}" * bool(self.over)]
        return "\n  ".join(filter(None, lines))

    def _ranges(self) -> str:
        return ", ".join(described(name, stated) for name, stated in self.over.items())

    def _validate(self) -> None:
        named = isinstance(self.over, Mapping) and all(isinstance(name, str) for name in self.over)
        require("over", self.over, named, "a dict from each parameter's name to its range")
        require("kind", self.kind, isinstance(self.kind, Kind), "a kind such as verify.AtMost() or verify.Optimum()")
        require("statement", self.statement, isinstance(self.statement, str), "text")
        require("paper", self.paper, isinstance(self.paper, str | None), "text")
        require("erratum", self.erratum, isinstance(self.erratum, Erratum | None), "a verify.Erratum")
        require("samples", self.samples, self.samples is None or is_whole(self.samples, 1), "a whole number above zero")
        for name, size in (("tolerance", self.tolerance), ("scale", self.scale)):
            require(name, size, size is None or (is_number(size) and size > 0), "a number above zero")
        self.kind._validate(self)
        self._space()
        require_function("program", self.program, self.over)
        for name, function in (("given", self.given), ("branch", self.branch)):
            if function is not None:
                require_function(name, function, self.over)
        if self.erratum and self.erratum.witness is not None:
            self._point("witness", self.erratum.witness)

    def _space(self) -> Space:
        return Space(self.kind._over(self.over))

    def _point(self, name: str, values: Any) -> Point:
        """A user's values as a point. A parameter that is fixed may be left out."""
        over = self.kind._over(self.over)
        fixed = {key: stated for key, stated in over.items() if is_number(stated)}
        complete = isinstance(values, Mapping) and set(fixed) | set(values) == set(over)
        require(name, values, complete, f"a dict with a value for each of ({', '.join(over)})")
        point = fixed | dict(values)
        return {key: np.asarray(point[key]) if isinstance(over[key], Vector) else point[key] for key in over}

    def _meets(self, point: Point) -> bool:
        """Whether the hypothesis is met. It is not where it divides by zero or leaves a function's domain."""
        instances = self.kind._instances(self.over, point)
        try:
            return bool(instances) and all(np.all(call(self.given, each)) for each in instances if self.given)
        except nv.InputError:
            raise
        except (ArithmeticError, ValueError):
            return False

    def _case(self, point: Point) -> str:
        """The branch of the formula that applies."""
        return str(call(self.branch, self.kind._instances(self.over, point)[0])) if self.branch else ""
