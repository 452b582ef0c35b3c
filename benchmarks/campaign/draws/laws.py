"""Known laws, and what is known of two demands at once."""

import numpy as np

from benchmarks.campaign.draws.dice import Dice
from benchmarks.campaign.draws.moments import Known
from benchmarks.campaign.judge.laws import Law, continuous, counted, normal_pair
from benchmarks.campaign.judge.regions import Fact, Region
from benchmarks.campaign.source import call, run


def discrete(dice: Dice, most: int = 30) -> Known:
    witness = dice.witness(1, most)
    repeated = np.tile(witness.values, 2), np.tile(witness.probabilities / 2, 2)
    text = call("nv.Discrete", *(repeated if dice.chance(0.2) else witness))
    return text, Region(witness, (witness.values[0], witness.values[-1]), witness.values, single=True)


def scipy_law(dice: Dice, light: bool = False) -> Known:
    """Bounded, skewed, nearly one point, heavy in the tail, or on whole numbers."""
    unit = dice.unit
    narrow = dice.log(1e-6, 1e-2) if dice.chance(0.1) and not light else dice.share(0.2, 1)
    options = [
        call("stats.uniform", dice.share(0, 1) * unit, narrow * unit),
        call("stats.triang", dice.share(0, 1), dice.share(0, 1) * unit, narrow * unit),
        call("stats.truncnorm", -dice.share(0.5, 1), dice.share(1, 4), unit, narrow * unit),
        call("stats.gamma", dice.log(2 if light else 0.2, 50), scale=unit),
    ]
    if not light:
        options += [
            call("stats.norm", unit, narrow * unit / 2),
            call("stats.lognorm", narrow * 2, scale=unit),
            call("stats.weibull_min", dice.log(0.4, 10), scale=unit),
            call(f"stats.{dice.pick('pareto', 'lomax', 'fisk')}", dice.log(1.2, 5), scale=unit),
            dice.pick(call("stats.poisson", dice.log(0.1, 1e4)), call("stats.nbinom", dice.whole(1, 9), 0.1)),
        ]
    text = dice.pick(*options)
    law = run(text)
    dense = hasattr(law, "pdf")
    witness, support = continuous(law) if dense else counted(law), tuple(map(float, law.support()))
    return text, Region(witness, support, finite_mean=True, single=True, continuous=True)


def scenarios(dice: Dice) -> Known:
    witness = _pairs(dice)
    return call("nv.Discrete", *witness), Region(witness, (0.0, witness.values.max()), single=True)


def covariance(dice: Dice) -> Known:
    witness = _pairs(dice)
    mean, std = witness.mean, witness.std * (np.ptp(witness.values, axis=0) > 0)
    joint = witness.expect(lambda d: (d - mean).prod(axis=1))
    correlation = np.clip(np.round(joint / std.prod(), 15), -1, 1) if std.all() else 0.0
    size = mean.max() or 1.0
    units = np.maximum(std, 1e-3 * size)
    facts = [Fact(lambda d, _, j=j: d[:, j], mean[j], mean[j], size) for j in (0, 1)]
    for j, k in ((0, 0), (1, 1), (0, 1)):
        level = std[j] * std[k] * (1 if j == k else correlation)
        facts.append(
            Fact(lambda d, _, j=j, k=k: (d - mean)[:, j] * (d - mean)[:, k], level, level, units[j] * units[k])
        )
    region = Region(witness, (0.0, np.inf), facts=tuple(facts), finite_mean=True)
    return call("nv.Covariance", mean, std, correlation), region


def normal(dice: Dice) -> Known:
    """Deviations are small enough that negative demand does not matter."""
    mean = dice.unit * dice.share(0.3, 2, 2)
    std, correlation = mean * dice.log(1e-5 if dice.chance(0.2) else 0.03, 0.15, 2), dice.share(-1, 1)
    witness = normal_pair(mean, std, correlation)
    region = Region(witness, (-np.inf, np.inf), finite_mean=True, single=True, continuous=True, accuracy=1e-5)
    return call("nv.BivariateNormal", mean, std, correlation), region


def _pairs(dice: Dice) -> Law:
    """The second demand is unrelated, falls or rises with the first, or is sure."""
    first, weights = dice.witness(3, 9)
    unrelated = dice.random.permutation(dice.witness(len(first), len(first)).values)
    second = dice.pick(*[unrelated] * 7, first.max() - first, 2 * first, np.full(len(first), dice.unit))
    return Law(dice.random.permutation([first, second]).T, weights)
