"""Every set but `Moments`. Those that can be intersected take the witness that they must hold."""

from dataclasses import replace

import numpy as np
from scipy.special import kl_div
from scipy.stats import kstwo

from benchmarks.campaign.draws import moments
from benchmarks.campaign.draws.dice import Dice
from benchmarks.campaign.draws.moments import Known
from benchmarks.campaign.judge.laws import Array, Law, transport_cost
from benchmarks.campaign.judge.parts import Ball, Core, Hull, Part, Transport
from benchmarks.campaign.judge.regions import Fact, Region
from benchmarks.campaign.source import Text, call


def belief(dice: Dice, witness: Law | None = None) -> Known:
    witness = witness or dice.witness(1, 8)
    core = _core_round(dice, witness)
    return call("nv.Belief", _masses(dice, core)), _on_levels(witness, core)


def contamination(dice: Dice, witness: Law | None = None) -> Known:
    """The mean-preserving contaminant's core need not hold the reference, so it is drawn only with a free witness."""
    by = dice.pick("vacuous", None, *["mean-preserving"] * (witness is None))
    levels, weights = reference = witness = witness or _with_gap(dice, dice.witness(2, 9))
    epsilon = dice.pick(*dice.share(0, 1, 5), 1e-9, 0.0, 1.0)
    doubt = Core(levels, np.ones((1, len(levels))), np.ones(1))
    if by is None:
        doubt = _core_round(dice, witness)
        by = _masses(dice, doubt)
    elif by == "mean-preserving":  # Markov's inequality for each set of the lowest levels, and the rest on the highest
        lowest = (1 - (weights @ (levels - levels[0])) / (levels[1:] - levels[0])).clip(0)
        members = np.vstack([np.tri(len(levels))[:-1], levels == levels[-1]])
        doubt = Core(levels, members, np.diff(lowest, prepend=0.0, append=1.0))
        witness = Law(
            levels, (1 - epsilon) * weights + epsilon * doubt.masses @ (members / members.sum(axis=1)[:, None])
        )
    masses = np.append((1 - epsilon) * weights, epsilon * doubt.masses)
    text = call("nv.Contamination", *_shuffled(dice, reference), epsilon=epsilon, by=by)
    return text, _on_levels(witness, Core(levels, np.vstack([np.eye(len(levels)), doubt.members]), masses))


def divergence(dice: Dice, witness: Law | None = None) -> Known:
    levels, centre = witness = witness or _with_gap(dice, dice.witness(1, 25))
    distances = {
        "kl": lambda p: kl_div(p, centre),
        "chi-squared": lambda p: np.divide(
            (p - centre) ** 2, centre, out=np.where(p > 0, np.inf, 0.0), where=centre > 0
        ),
        "total-variation": lambda p: np.abs(p - centre) / 2,
    }
    measure, radius = dice.pick(*distances), _radius(dice)
    values, probabilities = _shuffled(dice, witness)
    text = call("nv.Divergence", values, radius, measure, probabilities)
    return text, _on_levels(witness, Ball(levels, centre, distances[measure], radius))


def finite_set(dice: Dice, witness: Law | None = None) -> Known:
    levels, centre = witness = witness or dice.witness(2, 10)
    radius, moved = float(dice.share(0.1, 1) * dice.pick(1, 0.1, 1e-3)), f"p - np.array({centre.tolist()})"
    constraint, distance, limit = dice.pick(
        (f"cp.norm({moved}, 1) <= {radius}", lambda p: np.abs(p - centre), radius),
        (f"cp.norm({moved}, 2) <= {radius}", lambda p: (p - centre) ** 2, radius**2),
        (f"cp.sum(cp.kl_div(p, np.array({centre.tolist()}))) <= {radius}", lambda p: kl_div(p, centre), radius),
    )
    text = call("nv.FiniteSet", levels, Text(f"lambda p: [{constraint}]"))
    return text, _on_levels(witness, Ball(levels, centre, distance, limit))


def wasserstein(dice: Dice, witness: Law | None = None) -> Known:
    """The samples are the witness's demands, each repeated about as often as it is likely."""
    levels, weights = witness or dice.witness(1, 10)
    counts = np.ceil(weights * len(levels) - 1e-9).astype(int)
    samples, power = Law(levels, counts / counts.sum()), dice.pick(1, 2)
    region = Region(witness or samples, dice.support(samples), finite_mean=True)
    reach = np.abs(np.cumsum(region.witness.probabilities - samples.probabilities)).max() > 1e-12
    apart = transport_cost(region.witness, samples, power) ** (1 / power) if reach else 0.0
    radius = apart * 1.001 + _radius(dice) * region.size
    text = call("nv.Wasserstein", dice.random.permutation(levels.repeat(counts)), radius, region.support, power)
    return text, replace(region, parts=(Transport(samples, radius, power, region.size),))


def band(dice: Dice, witness: Law | None = None) -> Known:
    if witness is None and dice.chance(0.5):
        levels = dice.witness(1, 15).values
        witness, radius = Law(levels, np.full(len(levels), 1 / len(levels))), min(_radius(dice), 1.0)
        support, heights = dice.support(witness), np.arange(len(levels) + 1) / len(levels)
        text = call("nv.Band.kolmogorov_smirnov", levels, support=support, radius=radius)
        if dice.chance(0.3):
            confidence = dice.share(0.1, 0.9)
            text = call("nv.Band.kolmogorov_smirnov", levels, confidence, support)
            radius = kstwo.ppf(confidence, len(levels))
        lower, upper = heights[1:] - radius, heights[:-1] + radius
    else:
        witness = witness or dice.witness(1, 10)
        levels = dice.random.choice(witness.values, dice.whole(1, 6))
        levels, support = (levels + witness.std * dice.share(-0.3, 0.3, len(levels))).clip(0), dice.support(witness)
        slack = dice.pick(0.0, 1e-7, 1.0, 1.0, 1.0) * dice.share(0, 0.3, (2, len(levels)))
        lower = (witness.expect(lambda d: d <= levels[:, None]) - slack[0]).clip(0, 1)
        upper = np.maximum(witness.expect(lambda d: d < levels[:, None]) + slack[1], lower).clip(0, 1)
        text = call("nv.Band", levels, lower, upper, support)
    facts = [
        Fact(lambda d, _, at=at: (d <= at) * 1.0, end, np.inf, 1.0, (at,))
        for at, end in zip(levels, lower, strict=True)
    ]
    facts += [Fact(lambda d, _, at=at: (d < at) * 1.0, -np.inf, end) for at, end in zip(levels, upper, strict=True)]
    return text, Region(witness, support, facts=tuple(facts))


def own_set(dice: Dice) -> Known:
    levels, weights = witness = dice.witness(2, 8)
    if dice.chance(0.5):
        mean = float(witness.mean)
        region = replace(_on_levels(witness), facts=(Fact(lambda d, _: d, mean, mean, mean),))
        return call("KnownMean", levels, mean), region
    laws = np.vstack([weights, dice.random.multinomial(10, dice.weights(len(levels)), dice.whole(0, 4)) / 10])
    return call("Scenarios", levels, laws), _on_levels(witness, Hull(levels, laws))


def intersection(dice: Dice) -> Known:
    """A set with moment facts, a set on points with any other, or all three."""
    witness = dice.witness(5, 8)
    on_points, anywhere = (belief, contamination, divergence, finite_set), (wasserstein, band)
    both = dice.chance(0.3)
    text, region = dice.pick(*on_points, *anywhere * (not both))(dice, witness)
    if both:
        other, more = dice.pick(*on_points, *anywhere)(dice, witness)
        text, region = f"{text} & {other}", region & more
    if not both or dice.chance(0.2):
        support = dice.support(witness)
        if region.levels is None and np.isinf(region.support[1]):
            support = support[0], 3 * witness.values[-1]
        other, more = moments.known(dice, Region(witness, support), moments.any_keys(dice)[: dice.whole(0, 2)])
        text, region = f"{text} & {other}", region & more
    return Text(text), region


def _with_gap(dice: Dice, law: Law) -> Law:
    """At times one demand is listed with no probability."""
    if len(law.values) < 3 or dice.chance(0.8):
        return law
    weights = law.probabilities * (np.arange(len(law.values)) != dice.whole(0, len(law.values) - 1))
    return Law(law.values, weights / weights.sum())


def _on_levels(witness: Law, *parts: Part) -> Region:
    return Region(witness, (witness.values[0], witness.values[-1]), witness.values, parts=parts)


def _core_round(dice: Dice, witness: Law) -> Core:
    """Each level's probability is the mass of a focal set that holds that level."""
    count = len(witness.values)
    members = np.maximum(np.eye(count), dice.uniform(0, 1, (count, count)) < dice.uniform(0, 0.7))
    members, place = np.unique(members, axis=0, return_inverse=True)
    return Core(witness.values, members, np.bincount(place.ravel(), witness.probabilities))


def _masses(dice: Dice, core: Core) -> dict[tuple[float, ...], float]:
    focal = (tuple(dice.random.permutation(core.levels[members > 0])) for members in core.members)
    return dict(zip(focal, core.masses, strict=True))


def _shuffled(dice: Dice, law: Law) -> tuple[Array, Array]:
    order = dice.random.permutation(len(law.values))
    return law.values[order], law.probabilities[order]


def _radius(dice: Dice) -> float:
    usual = dice.share(0.1, 1) if dice.tied else dice.log(1e-3, 1)
    return float(dice.pick(*[usual] * 7, 0.0, dice.log(1e-10, 1e-3), dice.log(1, 30)))
