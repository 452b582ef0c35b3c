"""Everything that is stated about demand, and the size of demand that it suggests."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nvmodels.sets.moments.facts import ABOUT_THE_MEAN, Fact, mean_range

WHOLE_LINE = (0.0, math.inf)
_ROUNDING = 1e-13  # of the mean


@dataclass(frozen=True)
class Statement:
    """`facts` run from the slowest-growing function to the fastest, which is the order that they are scaled in."""

    facts: tuple[Fact, ...]
    support: tuple[float, float]
    mode: float | None
    symmetric: bool

    @cached_property
    def means(self) -> tuple[float, float]:
        return mean_range(self.facts, self.support)

    @property
    def is_linear(self) -> bool:
        """Whether each fact is a fixed function's expectation. One about a mean that is not known is not."""
        low, high = mean_range([fact for fact in self.facts if fact.is_mean], self.support)
        return low >= high or not any(fact.kind in ABOUT_THE_MEAN for fact in self.facts)

    @property
    def is_certain(self) -> bool:
        """Whether a deviation leaves demand no other value than the mean."""
        return any(self.is_nil(fact, fact.high) and (fact.kind == "std" or fact.high == 0) for fact in self.facts)

    def is_nil(self, fact: Fact, end: float) -> bool:
        """Whether an end of a deviation is no more than the rounding of a constant demand leaves."""
        length = math.sqrt(end) if fact.kind == "upper_semivariance" else end
        return fact.kind in ABOUT_THE_MEAN and length <= _ROUNDING * self.means[0]

    @property
    def has_shape(self) -> bool:
        return self.mode is not None or self.symmetric

    @cached_property
    def centre(self) -> float:
        """A positive number near the mean."""
        with np.errstate(all="ignore"):
            guesses = [float(_middle(f) ** (1 / f.subject)) for f in self.facts if isinstance(f.subject, float)]
        guesses += [self.mode or 0.0, *(_crossing(fact, self.support) for fact in self.facts)]
        low, high = self.means
        guess = next((each for each in guesses if 0 < each < math.inf), (low + high) / 2 if high < 1e100 else low)
        return float(min(max(guess, low), high) or (self.support[1] if 0 < self.support[1] < 1e100 else 1.0))

    def spread(self, centre: float) -> float:
        """The narrowest deviation from the centre that a fact suggests."""
        guesses = [centre, (self.support[1] - self.support[0]) / 2]
        for fact in self.facts:
            if fact.kind in ABOUT_THE_MEAN:
                guesses.append(math.sqrt(fact.high) if fact.kind == "upper_semivariance" else fact.high)
            elif isinstance(t := fact.subject, float) and t != 1 and self.means[0] == self.means[1]:
                end = fact.low if 0 < t < 1 else fact.high
                if 0 < end < math.inf:  # as for a lognormal law
                    guesses.append(centre * math.sqrt(abs(2 * (math.log(end) - t * math.log(centre)) / (t * (t - 1)))))
        least = 1e-7 * centre if len(guesses) > 2 and not any(f.kind in ABOUT_THE_MEAN for f in self.facts) else 0.0
        return min(guess for guess in guesses if guess > max(least, _ROUNDING * centre))


def _middle(fact: Fact) -> np.float64:
    if math.isinf(fact.high) or fact.high > 1e3 * fact.low > 0:
        return np.float64(fact.low or np.nan)
    return np.float64((fact.low + fact.high) / 2 or np.nan)


def _crossing(fact: Fact, support: tuple[float, float]) -> float:
    """A demand at which the fact begins or ceases to hold, or NaN."""
    if isinstance(fact.subject, tuple):
        return fact.subject[1] if math.isfinite(fact.subject[1]) else fact.subject[0]
    if not callable(fact.subject):
        return math.nan
    demands = np.unique(np.geomspace(1e-12, 1e15, 400).clip(*support))
    sides = np.sign(np.nan_to_num(fact.subject(demands) - (fact.low if math.isfinite(fact.low) else fact.high)))
    changes = np.flatnonzero(np.diff(sides))
    return float(demands[changes[-1] + 1]) if changes.size else math.nan
