"""Testing that a set's `worst_case` behaves as a minimum over one fixed set of laws must."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

import nvmodels as nv
from verify.arguments import is_number, require
from verify.checker import require_sampling

# L(f) is the expectation of the payoff f under worst_case(f).
PROPERTIES = {
    "support": "support is a pair (low, high) with 0 ≤ low ≤ high, and it holds every law",
    "law": "worst_case returns an nv.Discrete for every payoff",
    "repeatability": "L(f) is the same each time",
    "translation": "L(f + c) = L(f) + c",
    "homogeneity": "L(a·f) = a·L(f) for a > 0",
    "monotonicity": "L(f) ≤ L(g) if f ≤ g",
    "superadditivity": "L(f + g) ≥ L(f) + L(g)",
    "minimality": "no law that was returned for another payoff gives less than L(f)",
}

_TOLERANCE = 1e-6  # of the payoffs' size, which is about one
_MOST_RIVALS = 500  # laws against which each payoff's own is held

Payoff = Callable[[Any], Any]


@dataclass(frozen=True)
class SetVerdict:
    """What `check_set` found. It is true only if every property holds.

    Attributes:
        name: the set's class.
        status: "holds", "refuted" or "undecided".
        samples: how many payoffs were tried.
        failures: for each property that fails, by name, the first instance.
        reason: why the check could not be finished, if it could not.
    """

    name: str
    status: str
    samples: int
    failures: dict[str, str]
    reason: str = ""

    def __bool__(self) -> bool:
        return self.status == "holds"

    def __str__(self) -> str:
        if self:
            return f"{self.name} is coherent on {self.samples} payoffs (evidence, not proof): {', '.join(PROPERTIES)}"
        lines = [f"  {name} fails ({PROPERTIES[name]}): {instance}" for name, instance in self.failures.items()]
        lines += [f"  the check stopped: {self.reason}"] * bool(self.reason)
        heading = (
            "is not coherent; L(f) is the expectation of f under worst_case(f)" if self.failures else "is undecided"
        )
        return "\n".join([f"{self.name} {heading}", *lines])


def check_set(demand: nv.AmbiguitySet, samples: int = 30, seed: int = 0) -> SetVerdict:
    """Test a set of laws of one demand for coherence, on `samples` random payoffs, and say which properties fail.

    >>> check_set(nv.Discrete([10, 20])).status
    'holds'
    """
    require("demand", demand, isinstance(demand, nv.AmbiguitySet), "an instance of a subclass of nv.AmbiguitySet")
    require("samples", samples, samples is not None, "a whole number above zero")
    require_sampling(samples, seed)
    failures: dict[str, str] = {}
    reason, probe = "", _Probe(demand, np.random.default_rng(int(seed)))
    try:
        for name, instance in probe.violations(int(samples)):
            failures.setdefault(name, instance)
    except _Broken as broken:
        failures.setdefault(*broken.args)
    except nv.SolverError as error:
        reason = str(error)
    status = "refuted" if failures else "undecided" if reason else "holds"
    ordered = {name: failures[name] for name in PROPERTIES if name in failures}
    return SetVerdict(type(demand).__name__, status, len(probe.payoffs), ordered, reason)


class _Broken(Exception):
    """A property fails without which the others have no meaning. The arguments are its name and the instance."""


@dataclass(frozen=True, eq=False)
class _Steps:
    """A sum of smooth steps. It is bounded, so that it has a lowest expectation over any set."""

    heights: Any
    centres: Any
    widths: Any

    def __call__(self, demands: Any) -> Any:
        return np.tanh((np.asarray(demands, dtype=float)[..., None] - self.centres) / self.widths) @ self.heights

    def __str__(self) -> str:
        terms = zip(self.heights, self.centres, self.widths, strict=True)
        return " ".join(f"{height:+g}·tanh((d − {centre:.6g})/{width:.6g})" for height, centre, width in terms)


class _Probe:
    """Asks a set for worst cases, and keeps the payoffs and the laws."""

    def __init__(self, demand: nv.AmbiguitySet, rng: np.random.Generator) -> None:
        self.demand, self.rng = demand, rng
        self.payoffs: list[tuple[_Steps, float]] = []
        self.laws: list[nv.Discrete] = []

    def violations(self, samples: int) -> Iterator[tuple[str, str]]:
        spans = self._spans()
        for place in range(samples):
            span = spans[place % len(spans)]
            yield from self._axioms(self._draw(span, 1 + place % 4), self._draw(span, 2))
        for payoff, lowest in self.payoffs:
            rival = min(self.laws[:_MOST_RIVALS], key=lambda law: law.probabilities @ payoff(law.values))
            if (value := rival.expect(payoff)) < lowest - _TOLERANCE:
                yield "minimality", f"L(f) = {lowest:.7g}, but the law {rival} gives {value:.7g}, for f(d) = {payoff}"

    def _axioms(self, f: _Steps, g: _Steps) -> Iterator[tuple[str, str]]:
        shift, factor = self.rng.choice([-10.0, -3.0, 3.0, 10.0]), self.rng.choice([0.01, 0.5, 7.0, 1000.0])
        of_f, of_g = self._lowest(f), self._lowest(g)
        self.payoffs.append((f, of_f))
        trials: list[tuple[str, str, Payoff, float, float]] = [
            ("repeatability", "a second L(f)", f, of_f, 1.0),
            ("translation", f"L(f {shift:+g})", lambda d: f(d) + shift, of_f + shift, abs(shift)),
            ("homogeneity", f"L({factor:g}·f)", lambda d: factor * f(d), factor * of_f, factor),
        ]
        for name, caption, payoff, expected, size in trials:
            if abs((found := self._lowest(payoff)) - expected) > _TOLERANCE * size:
                yield name, f"L(f) = {of_f:.7g}, but {caption} = {found:.7g}, for f(d) = {f}"
        both = f"for f(d) = {f} and g(d) = {g}"
        if (found := self._lowest(lambda d: f(d) + g(d) ** 2)) < of_f - _TOLERANCE:
            yield "monotonicity", f"L(f) = {of_f:.7g}, but L(f + g²) = {found:.7g}, {both}"
        if (found := self._lowest(lambda d: f(d) + g(d))) < of_f + of_g - _TOLERANCE:
            yield "superadditivity", f"L(f) + L(g) = {of_f + of_g:.7g}, but L(f + g) = {found:.7g}, {both}"

    def _spans(self) -> list[tuple[float, float]]:
        """Where payoffs should vary: around the demands of one law of the set, and over a bounded support."""
        low, high = self._support()
        try:
            nv.Problem(nv.Newsvendor(price=2, cost=1), self.demand)
        except nv.InputError as error:
            raise nv.InputError(f"check_set needs a set that a newsvendor can face: {error}") from None
        self._lowest(lambda d: np.zeros(np.shape(d)))
        order = np.argsort(self.laws[0].values)
        median = self.laws[0].values[order][np.searchsorted(self.laws[0].probabilities[order].cumsum(), 0.5)]
        mean = self.laws[0].expect(lambda d: d)
        spans = [(low, min(high, low + 2.5 * (centre - low))) for centre in (mean, median)] + [(low, high)]
        return [span for span in spans if span[0] < span[1] < np.inf] or [(low, low + max(low, 1.0))]

    def _draw(self, span: tuple[float, float], steps: int) -> _Steps:
        heights = self.rng.choice([-1.0, 1.0], steps) * self.rng.integers(2, 11, steps) / 10
        shares, widths = self.rng.integers(0, 101, steps) / 100, self.rng.choice([0.05, 0.1, 0.3, 1.0], steps)
        return _Steps(heights, span[0] + shares * (span[1] - span[0]), widths * (span[1] - span[0]))

    def _support(self) -> tuple[float, float]:
        stated: Any = getattr(self.demand, "support", None)
        if isinstance(stated, tuple | list | np.ndarray) and len(stated) == 2:
            low, high = stated[0], np.inf if stated[1] is None else stated[1]
            if is_number(low) and (is_number(high) or high == np.inf) and 0 <= low <= high:
                return float(low), float(high)
        raise _Broken("support", f"it is {stated!r}")

    def _lowest(self, payoff: Payoff) -> float:
        try:
            law = self.demand.worst_case(payoff)
        except nv.SolverError:
            raise
        except Exception as error:
            raise _Broken("law", f"it raised {type(error).__name__}: {error}") from error
        if not isinstance(law, nv.Discrete) or law.values.ndim != 1:
            raise _Broken("law", f"it returned {law!r}, which is not an nv.Discrete of one demand")
        (low, high), used = self._support(), law.values[law.probabilities > 0]
        if (outside := used[(used < low * (1 - 1e-9)) | (used > high * (1 + 1e-9))]).size:
            raise _Broken("support", f"worst_case returned the demand {outside[0]:.7g}, outside [{low:g}, {high:g}]")
        self.laws.append(law)
        return law.expect(payoff)
