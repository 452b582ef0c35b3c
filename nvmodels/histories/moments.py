"""The moments of a sample as facts about demand, exact or widened to confidence intervals."""

import math
from typing import Any

import numpy as np

import nvmodels as nv
from formulations.arrays import Array
from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.sets.base import AmbiguitySet

FACTS = ("mean", "std", "mad", "upper_semivariance")


def sample_moments(
    samples: Array, facts: Any = ("mean", "std"), confidence: Any = None, support: Any = None
) -> AmbiguitySet:
    """The laws that share the chosen moments of the sample. A number among the `facts` is the power of a moment."""
    chosen = dict.fromkeys(map(_fact, facts if checks.is_sequence(facts) else [facts]))
    width = None if confidence is None else _standard_errors(confidence, len(samples), len(chosen))
    stated: dict[str, Any] = {} if support is None else {"support": support}
    mean = float(np.clip(samples.mean(), samples.min(), samples.max()))  # rounding must not move a constant demand
    for fact in chosen:
        value, influence = _estimate(fact, samples, mean)
        if not math.isfinite(value):
            raise InputError(f"facts: the sample's moment of power {checks.quote(fact)} is not finite")
        entry: Any = value
        if width is not None and value > 0:
            factor = math.exp(width * np.std(influence / value, ddof=1) / math.sqrt(len(samples)))
            entry = (value / factor, value * factor)
        if isinstance(fact, str):
            stated[fact] = entry
        else:
            stated.setdefault("moments", {})[fact] = entry
    return nv.Moments(**stated)


def _fact(fact: Any) -> str | float:
    try:
        power = float(fact) if isinstance(fact, str) else fact
    except ValueError:
        return checks.choice("facts", fact.replace("-", "_"), FACTS)
    return checks.number("facts", power)


def _standard_errors(confidence: Any, size: int, facts: int) -> float:
    """The half-width of each interval: Student's quantile, with the risk shared among the facts."""
    from scipy.special import stdtrit

    level = checks.positive("confidence", confidence, 1.0)
    if level == 1:
        raise InputError("confidence = 1 would allow any demand: give a level below 1, such as 0.95")
    if size < 2:
        raise InputError("confidence needs at least two observations")
    return float(stdtrit(size - 1, 1 - (1 - level) / (2 * max(facts, 1))))


def _estimate(fact: str | float, samples: Array, mean: float) -> tuple[float, Array]:
    """A fact's value in the sample, and each observation's influence on it, up to a constant."""
    centred = samples - mean
    if fact == "mean":
        return mean, samples
    if fact == "std":
        std = math.sqrt(np.mean(centred**2))
        return std, centred**2 / (2 * std or 1.0)
    if fact == "mad":
        return float(np.abs(centred).mean()), np.abs(centred) - np.sign(centred).mean() * centred
    if fact == "upper_semivariance":
        excess = np.maximum(centred, 0.0)
        return float(np.mean(excess**2)), excess**2 - 2 * excess.mean() * centred
    with np.errstate(all="ignore"):
        powers = samples ** float(fact)
        return float(powers.mean()), powers
