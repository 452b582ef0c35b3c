"""Checking one claim: sample, search for the largest error, and shrink a counterexample."""

import copy
import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from verify.arguments import Point, is_whole, require
from verify.claim import Claim
from verify.readings import Reading
from verify.sampling import sample
from verify.searching import climb, shrink
from verify.selection import snippet
from verify.verdict import Verdict, assignments, listed

SAMPLES = 200
MOST_SAMPLES = 1_000_000
_SEARCH = 3  # the search solves one point for every three samples
_ROUNDINGS = 6  # tries at a rounder counterexample, for each parameter, beside one for each sample
_KEPT = 0.01  # a rounder counterexample keeps this share of the largest error, so that it still convinces


def check(claim: Claim, samples: int | None = None, seed: int = 0, *, at: Mapping[str, Any] | None = None) -> Verdict:
    """Hold a claim against its program at `samples` points (the claim's own number, or 200), or only `at` one.

    The claim is refuted if some point is off by more than the certified error and the tolerance. Otherwise it is
    undecided if a point could not be solved or none met the hypothesis, and else it holds.

    >>> claim = Claim("square", formula=lambda x: 2 * x, program=lambda x: x * x, over={"x": (2, 3)})
    >>> check(claim).counterexample
    {'x': 3.0}
    """
    require("claim", claim, isinstance(claim, Claim), "a verify.Claim")
    require_sampling(samples, seed)
    trial = _Trial(claim)
    if at is not None:
        return trial.verdict(trial.only(claim._point("at", at)))
    count = int(samples or claim.samples or SAMPLES)
    return trial.verdict(trial.explore(count, int(seed)), f"samples={count}, seed={int(seed)}")


def assert_holds(claim: Claim, samples: int | None = None, seed: int = 0) -> None:
    """`check`, for a test: raises an `AssertionError` that shows the verdict, unless the claim holds."""
    __tracebackhide__ = True
    if not (verdict := check(claim, samples, seed)):
        raise AssertionError(str(verdict))


def require_sampling(samples: Any, seed: Any) -> None:
    valid = samples is None or (is_whole(samples, 1) and samples <= MOST_SAMPLES)
    require("samples", samples, valid, f"a whole number from 1 to {MOST_SAMPLES:,}")
    require("seed", seed, is_whole(seed, 0), "a whole number, at least 0")


@dataclass(frozen=True, eq=False)
class _Finding:
    point: Point
    reading: Reading
    shares: Any = None  # its place in the unit cube, if it was sampled or searched


class _Trial:
    """The record of one check: the points that were judged, and those that could not be."""

    def __init__(self, claim: Claim) -> None:
        self.claim, self.space = claim, claim._space()
        self.tolerance = claim.tolerance or claim.kind._tolerance
        self.findings: list[_Finding] = []
        self.failures: list[str] = []
        self.seen: dict[str, _Finding | None] = {}
        self.sampled: list[_Finding] = []
        self.scale = 1.0

    def only(self, point: Point) -> _Finding | None:
        """Judge one point. Returns it if it refutes the claim."""
        finding = self._judge(point)
        self._close_sample()
        return finding if self._refutes(finding) else None

    def explore(self, samples: int, seed: int) -> _Finding | None:
        """Judge the known witness and the samples, and then search. Returns the counterexample, if there is one."""
        known = self.claim.erratum.witness if self.claim.erratum else None
        witness = None if known is None else self._judge(self.claim._point("witness", known))
        places = sample(len(self.space.ranges), samples, self._case_at, lambda at: _key(self._point(at)), seed)
        for shares in places:
            if len(self.findings) < samples:
                self._judge(self._point(shares), shares)
        self._close_sample()
        if self._refutes(witness):
            return witness
        if start := self._worst():
            climb(start.shares, self._excess(start), self._measure, samples // _SEARCH, seed)
        worst = self._worst()
        return self._rounded(worst, samples) if worst and self._refutes(worst) else None

    def verdict(self, refutation: _Finding | None, sampling: str = "") -> Verdict:
        claim, worst = self.claim, max(self.findings, key=self._excess, default=None)
        reason = "" if self.findings else "no sample met the hypothesis"
        if self.failures:
            reason = f"{len(self.failures)} point(s) failed, the first {self.failures[0]}"
        shown = refutation or worst
        branches = Counter(self._case(finding.point) for finding in self.sampled if claim.branch)
        return Verdict(
            id=claim.id,
            paper=claim.paper,
            status="refuted" if refutation else "undecided" if reason else "holds",
            recorded=claim.recorded,
            samples=len(self.sampled),
            searched=len(self.findings) - len(self.sampled),
            worst_error=max(self._excess(worst), 0.0) if worst else None,
            worst_point=listed(worst.point) if worst else None,
            counterexample=listed(refutation.point) if refutation else None,
            sides=listed(shown.reading.shown) if shown else {},
            branches={str(name): branches[name] for name in sorted(branches, key=str)},
            reason=reason,
            snippet=snippet(claim, self._reproduction(refutation, sampling)) if refutation else "",
        )

    def _reproduction(self, refutation: _Finding, sampling: str) -> str:
        """The arguments of a check that refutes again: the point, unless only the other samples give its scale."""
        alone = refutation.reading.excess(self._scale_of([refutation])) > self.tolerance
        return f"at={listed(refutation.point)!r}" if alone else sampling

    def _close_sample(self) -> None:
        self.sampled = list(self.findings)
        self.scale = self._scale_of(self.sampled)

    def _scale_of(self, findings: list[_Finding]) -> float:
        """Near a zero of the formula, an error is measured against this and not against that zero."""
        sizes = [finding.reading.typical for finding in findings if finding.reading.typical]
        return self.claim.scale or (0.01 * float(np.median(sizes)) if sizes else 1.0)

    def _measure(self, shares: Any) -> float | None:
        point = self._point(shares)
        if _key(point) in self.seen or self._case(point) is None:
            return None
        finding = self._judge(point, shares)
        return self._excess(finding) if finding else -math.inf

    def _rounded(self, worst: _Finding, samples: int) -> _Finding | None:
        least = max(self.tolerance, _KEPT * min(self._excess(worst), 1.0))

        def fails(values: list[Any]) -> bool:
            finding = self._judge(self.space.point(values))
            return finding is not None and self._excess(finding) > least

        budget = samples + _ROUNDINGS * len(self.space.ranges)
        return self._judge(self.space.point(shrink(self.space.ranges, self.space.values(worst.shares), fails, budget)))

    def _judge(self, point: Point, shares: Any = None) -> _Finding | None:
        """The two sides at a point, solved once. None if it fails the hypothesis or cannot be solved."""
        key = _key(point)
        if key not in self.seen:
            reading = None
            if self._case(point) is not None:
                reading = self._attempt(lambda at: self.claim.kind._read(self.claim, at), point)
            self.seen[key] = finding = _Finding(point, reading, shares) if reading else None
            self.findings += [finding] if finding else []
        return self.seen[key]

    def _case(self, point: Point) -> str | None:
        return self._attempt(lambda at: self.claim._case(at) if self.claim._meets(at) else None, point)

    def _case_at(self, shares: Any) -> str | None:
        return self._case(self._point(shares))

    def _attempt(self, function: Callable[[Point], Any], point: Point) -> Any:
        """Whatever goes wrong in a claim's own code leaves the point unjudged, and is recorded."""
        try:
            with np.errstate(all="ignore"):
                return function(
                    {name: copy.copy(at) if isinstance(at, np.ndarray) else at for name, at in point.items()}
                )
        except Exception as error:
            place = f"at {assignments(listed(point), 17)} " if point else ""
            self.failures.append(f"{place}with {type(error).__name__}: {error}")
            return None

    def _point(self, shares: Any) -> Point:
        return self.space.point(self.space.values(shares))

    def _excess(self, finding: _Finding) -> float:
        return finding.reading.excess(self.scale)

    def _refutes(self, finding: _Finding | None) -> bool:
        return finding is not None and self._excess(finding) > self.tolerance

    def _worst(self) -> _Finding | None:
        return max((each for each in self.findings if each.shares is not None), key=self._excess, default=None)


def _key(point: Point) -> str:
    return repr(listed(point))
