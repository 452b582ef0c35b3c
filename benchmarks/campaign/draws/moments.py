"""Moment sets: facts of every kind, taken from a witness."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from benchmarks.campaign.draws.dice import Dice
from benchmarks.campaign.judge.laws import Array, Law
from benchmarks.campaign.judge.regions import Fact, Region
from benchmarks.campaign.judge.shapes import Symmetric, Unimodal, uniforms
from benchmarks.campaign.source import Text, call, run

Known = tuple[Text, Region]
_CENTRAL = {
    "std": lambda d, mean: (d - mean) ** 2,
    "mad": lambda d, mean: np.abs(d - mean),
    "upper_semivariance": lambda d, mean: (d - mean).clip(0) ** 2,
}
_CALLABLES = ("np.log1p(d / {0})", "np.exp(-d / {0})", "np.sqrt(1 + (d / {0}) ** 2)", "np.tanh(d / {0} - 0.7)")
_DISTINCT = 1e-7  # the least singular value of the powers under the witness; beneath it, rounding decides the set


class Statement(NamedTuple):
    """`key` is the argument of `Moments`, or "where", and `subject` the power, the interval or the function."""

    key: str
    subject: Any
    fact: Fact


def plain_range(dice: Dice) -> Known:
    witness = dice.witness(1, 4)
    support = witness.values[0], witness.values[-1]
    return call("nv.Moments", support=support), Region(witness, support)


def few_moments(dice: Dice) -> Known:
    """The mean and one measure of spread, which may be none at all or the most that the support allows."""
    witness = dice.witness(1, 2) if dice.chance(0.1) else dice.witness(3, 6)
    keys = [dice.pick("std", "std", "mad", "upper_semivariance", dice.pick(1.5, 3.0, dice.uniform(1.1, 8)))]
    return known(dice, Region(witness, dice.support(witness)), keys)


def many_moments(dice: Dice) -> Known:
    """Up to eight powers, whole or not."""
    witness, count = dice.witness(9, 14), dice.whole(3, 8)
    support = dice.support(witness)
    powers = np.arange(2.0, count + 1) if dice.chance(0.6) else dice.share(-2 if support[0] else 0.1, 8, count - 1)
    return known(dice, Region(witness, support), sorted(set(powers.tolist()) - {0.0, 1.0}))


def mixed_facts(dice: Dice) -> Known:
    witness = dice.witness(7, 12)
    return known(dice, Region(witness, dice.support(witness)), any_keys(dice), dice.pick("fixed", "fixed", "any"))


def mean_range(dice: Dice) -> Known:
    witness = dice.witness(5, 9)
    keys = [dice.pick(*_CENTRAL), *any_keys(dice)[: dice.whole(0, 1)]]
    return known(dice, Region(witness, dice.support(witness)), list(dict.fromkeys(keys)), "range")


def symmetric(dice: Dice) -> Known:
    half = dice.witness(5, 8)
    centre = half.values[-1] * dice.pick(1, 1.5, 3)
    witness = Law(np.append(centre - half.values, centre + half.values), np.tile(half.probabilities / 2, 2))
    keys = [key for key in any_keys(dice)[:2] if key not in ("upper_semivariance", 3.0)]
    return known(dice, Symmetric(witness, dice.support(witness)), keys, symmetric=True)


def unimodal(dice: Dice) -> Known:
    ends, weights = dice.witness(5, 8)
    mode, mirrored = float(dice.pick(ends[0], *(ends[1:] + ends[:-1]) / 2)), dice.chance(0.25) and ends[0] > 0
    starts, stops = np.minimum(ends, mode), np.maximum(ends, mode)
    if mirrored:
        starts, stops = mode - (stops - starts).clip(0, mode), mode + (stops - starts).clip(0, mode)
    starts, stops, weights = (each[starts < stops] for each in (starts, stops, weights))
    weights = weights / weights.sum()
    cuts = np.append(np.linspace(starts.min(), stops.max(), 40), weights @ (starts + stops) / 2)
    nodes, shapes = uniforms(starts, stops, cuts)
    support = dice.support(Law(np.append(starts, stops), weights))
    region = Unimodal(Law(nodes, shapes @ weights), support, continuous=True, mode=mode, symmetric=mirrored)
    keys = [dice.pick("std", "std", "mad", "upper_semivariance"), *[dice.pick(3.0, 4.0)] * dice.chance(0.2)]
    mean = "fixed" if mirrored or dice.chance(0.9) else "range"
    return known(dice, region, keys[: dice.whole(0, 3)], mean, mode=mode, symmetric=mirrored or None)


def any_keys(dice: Dice) -> list[Any]:
    keys = [*_CENTRAL, "std", "between", "between", "where", 0.5, 3.0, 4.0, float(dice.uniform(1.1, 6))]
    return [keys[place] for place in dice.random.choice(len(keys), dice.whole(1, 4), replace=False)]


def known(dice: Dice, region: Region, keys: list[Any], mean: str = "fixed", **shape: Any) -> Known:
    """`Moments` with these facts about the region's witness. The mean is "fixed", a "range", or "any" statement."""
    centre, central = float(region.witness.mean), bool(set(keys) & set(_CENTRAL))
    if shape.get("symmetric"):
        centre = shape.get("mode", centre)
    means = (centre, centre)
    if mean == "range":
        means = tuple((centre + (region.witness.std or centre) * dice.log(1e-3, 1, 2) * [-1, 1]).clip(0))
    elif mean == "any" and not central:
        means = dice.pick(dice.stated(centre, centre), (0.0, np.inf))
    statements = [Statement("mean", None, Fact(lambda d, _: d, *means, region.size))] * (means != (0.0, np.inf))
    statements += _statements(dice, region, _distinct(list(dict.fromkeys(keys)), region.witness))
    arguments: dict[str, Any] = {}
    for key, subject, fact in statements:
        low, high = np.sqrt([fact.low, fact.high]) if key == "std" else (fact.low, fact.high)
        stated = low if low == high else (low, high)
        if key != "where":
            arguments[key] = stated if subject is None else arguments.get(key, {}) | {subject: stated}
    text = call("nv.Moments", **arguments, support=None if region.support == (0, np.inf) else region.support, **shape)
    for _, function, fact in (each for each in statements if each.key == "where"):
        text = call(f"{text}.where", function, equals=(fact.low, fact.high))
    facts = tuple(each.fact for each in statements)
    return text, replace(region, facts=facts, means=means if central else None, finite_mean=means[1] < np.inf)


def _statements(dice: Dice, region: Region, keys: list[Any]) -> Iterator[Statement]:
    witness, size = region.witness, region.size
    for key in keys:
        subject, least, most, floor, breaks = None, 0.0, np.inf, 1.0, ()
        if key in _CENTRAL:
            function, floor = _CENTRAL[key], 1e-2 * size if key == "mad" else 1e-6 * size**2
        elif key == "between":
            ends = np.sort(dice.random.choice(witness.values, 2)) + witness.std * dice.share(0, 0.5, 2) * [-1, 1]
            subject = dice.pick(*[(max(ends[0], 0.0), ends[1])] * 2, (0.0, ends[1]), (max(ends[0], 0.0), np.inf))
            key, function, most = "probabilities", lambda d, _, at=subject: (d >= at[0]) * (d <= at[1]) * 1.0, 1.0
            breaks = tuple(end for end in subject if end < np.inf)
        elif key == "where":
            subject, least = Text("lambda d: " + dice.pick(*_CALLABLES).format(repr(size))), -np.inf
            function = run(subject.replace("lambda d:", "lambda d, mean:"))
        else:
            key, subject, function, floor = "moments", key, lambda d, _, power=key: d.clip(0) ** power, 0.0
        level = float(function(witness.values, witness.mean) @ witness.probabilities)
        level = most if level > most - 1e-14 else level
        limits = dice.stated(level, abs(level), least, most)
        yield Statement(key, subject, Fact(function, *limits, max(abs(level), floor) or 1.0, breaks))


def _distinct(keys: list[Any], witness: Law) -> list[Any]:
    """The keys without those powers that the ones before them settle to within rounding."""

    def row(power: float) -> Array:
        weighted = (witness.values / (witness.mean or 1.0)) ** power * np.sqrt(witness.probabilities)
        return weighted / (np.linalg.norm(weighted) or 1.0)

    kept, rows = [], [row(0), row(1), *[row(2)] * ("std" in keys)]
    for key in keys:
        if not isinstance(key, str):
            if len(rows) >= len(witness.values) or np.linalg.svd([*rows, row(key)])[1][-1] < _DISTINCT:
                continue
            rows.append(row(key))
        kept.append(key)
    return kept
