"""Where a claim is tried: low-discrepancy points, corners, and the edges of its hypothesis and of its branches."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

_DRAWS = 20_000  # the fewest candidates that are drawn before a hypothesis is given up as too rare
_DRAWS_FOR_EACH = 50  # and so many for each point that is wanted, if that is more
_SURVEY = 256  # the fewest candidates among which edges are looked for
_HALVINGS = 14  # an edge is approached to within 2⁻¹⁴ of the cube: near, but not onto a strict inequality's tie

Case = Callable[[Any], str | None]  # the branch at a point of the unit cube, or None where the hypothesis fails


def sample(dimension: int, count: int, case: Case, identity: Callable[[Any], Any], seed: int) -> list[Any]:
    """Up to `count` points of the unit cube that meet the hypothesis and differ in `identity`.

    A fifth at most are corners and a quarter at most lie on edges. Each branch that is found gets a point.
    """
    if not dimension:
        return [np.empty(0)] * (case(np.empty(0)) is not None)
    rng = np.random.default_rng(seed)
    inside, outside = _survey(dimension, count, case, identity, rng)
    firsts = {name: shares for shares, name in reversed(inside)}
    corners = (corner for corner in _corners(dimension, rng) if case(corner) is not None)
    candidates = itertools.chain(
        firsts.values(),
        itertools.islice(corners, count // 5),
        itertools.islice(_edges(inside, outside, case), count // 4),
        (shares for shares, _ in inside),
        corners,
        _neighbours([shares for shares, _ in inside], _DRAWS_FOR_EACH * count, case, rng),
    )
    chosen: dict[Any, Any] = {}
    for shares in candidates:
        chosen.setdefault(identity(shares), shares)
        if len(chosen) == count:
            break
    return list(chosen.values())


def _survey(
    dimension: int, count: int, case: Case, identity: Callable[[Any], Any], rng: np.random.Generator
) -> tuple[list[tuple[Any, str]], list[Any]]:
    """Points of a scrambled Halton sequence that meet the hypothesis, with their branches, and points that fail it."""
    from scipy.stats import qmc

    sequence = qmc.Halton(dimension, rng=rng)
    inside, outside = [], []
    seen: set[Any] = set()
    for _ in range(0, max(_DRAWS, _DRAWS_FOR_EACH * count), _SURVEY):
        known = len(seen)
        for shares in sequence.random(_SURVEY):
            if (key := identity(shares)) in seen:
                continue
            seen.add(key)
            if (name := case(shares)) is None:
                outside.append(shares)
            else:
                inside.append((shares, name))
        if len(inside) >= count or len(seen) == known:
            break
    return inside, outside


def _neighbours(known: list[Any], tries: int, case: Case, rng: np.random.Generator) -> Iterator[Any]:
    """More points of a hypothesis that the sequence rarely meets, by random steps from those that are known."""
    for _ in range(tries if known else 0):
        start = known[rng.integers(len(known))]
        shares = start + 10 ** rng.uniform(-2.5, -0.5) * rng.standard_normal(len(start))
        if ((shares >= 0) & (shares <= 1)).all() and case(shares) is not None:
            known.append(shares)
            yield shares


def _corners(dimension: int, rng: np.random.Generator) -> Iterator[Any]:
    """The lowest and the highest corner, and then others in random order."""
    yield from (np.zeros(dimension), np.ones(dimension))
    if 2**dimension <= _SURVEY:
        yield from rng.permutation(list(itertools.product((0.0, 1.0), repeat=dimension)))
    else:
        yield from rng.integers(0, 2, (_SURVEY, dimension)).astype(float)


def _edges(inside: list[tuple[Any, str]], outside: list[Any], case: Case) -> Iterator[Any]:
    """Points just inside the hypothesis, in turn with pairs of points on either side of a change of branch."""
    changes = [(first, second) for first, second in itertools.pairwise(inside) if first[1] != second[1]]
    for place, (shares, _) in enumerate(inside):
        if place < len(outside):
            yield _bisect(shares, outside[place], lambda middle: case(middle) is not None)[0]
        if place < len(changes):
            (start, name), (end, _) = changes[place]
            sides = _bisect(start, end, lambda middle, name=name: case(middle) == name)  # type: ignore[misc]
            yield from (side for side in sides if case(side) is not None)


def _bisect(within: Any, beyond: Any, belongs: Callable[[Any], bool]) -> tuple[Any, Any]:
    for _ in range(_HALVINGS):
        middle = (within + beyond) / 2
        within, beyond = (middle, beyond) if belongs(middle) else (within, middle)
    return within, beyond
