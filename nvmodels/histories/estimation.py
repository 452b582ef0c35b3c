"""Any set from the demands that were seen."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

import nvmodels as nv
from formulations.arrays import Array
from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.histories.history import History
from nvmodels.histories.moments import sample_moments
from nvmodels.sets.base import AmbiguitySet, as_set

Recipe = Callable[[Array], Any]  # from a sample to what is known about demand


def _normal(samples: Array) -> AmbiguitySet:
    from scipy.stats import norm

    return as_set(norm(samples.mean(), samples.std())) if np.ptp(samples) else nv.Discrete(samples[:1])


def _divergence(measure: str, samples: Array, radius: Any) -> AmbiguitySet:
    return nv.Divergence(measure=measure, values=samples, radius=radius)


def _band(samples: Array, **options: Any) -> AmbiguitySet:
    return nv.Band.kolmogorov_smirnov(samples, **options)


_DIVERGENCES = ("kl", "chi-squared", "total-variation")

# For each kind: what makes it from a sample, the options that it needs, and those that it also takes.
KINDS: dict[str, tuple[Callable[..., AmbiguitySet], tuple[str, ...], tuple[str, ...]]] = {
    "moments": (sample_moments, (), ("facts", "confidence", "support")),
    "range": (lambda samples: nv.Moments(support=(samples.min(), samples.max())), (), ()),
    "wasserstein": (lambda samples, **rest: nv.Wasserstein(samples, **rest), ("radius",), ("type", "support")),
    **{measure: (partial(_divergence, measure), ("radius",), ()) for measure in _DIVERGENCES},
    "kolmogorov-smirnov": (_band, (), ("confidence", "support")),
    "contamination": (lambda samples, **rest: nv.Contamination(samples, **rest), ("epsilon",), ("by",)),
    "empirical": (lambda samples: nv.Discrete(samples), (), ()),
    "normal": (_normal, (), ()),
}
OPTIONS = list(dict.fromkeys(name for _, needed, allowed in KINDS.values() for name in (*needed, *allowed)))
SIZES = ("radius", "epsilon", "confidence")  # the options that say how large a set is


def from_history(samples: Any, kind: str = "moments", **options: Any) -> AmbiguitySet:
    """A set from one product's demands: by default, all laws with their mean and population standard deviation.

    | `kind` | options |
    | --- | --- |
    | "moments" | `facts` (of "mean", "std", "mad", "upper_semivariance" and powers), `confidence`, `support` |
    | "wasserstein" | `radius`, `type`, `support` |
    | "kl", "chi-squared", "total-variation" | `radius` |
    | "kolmogorov-smirnov" | `confidence`, `support` |
    | "contamination" | `epsilon`, `by` |
    | "range", "empirical", "normal" | none |

    `support="observed"` is the range of the sample.

    >>> from_history([70, 130]) == nv.Moments(mean=100, std=30)
    True
    """
    if isinstance(samples, History):
        if len(samples) > 1:
            raise InputError(f"the history has several products: choose one, as in history[{next(iter(samples))!r}]")
        (samples,) = samples.values()
    _check(kind, options)
    demands = checks.array("samples", samples, 0.0)
    if isinstance(support := options.get("support"), str):
        checks.choice("support", support, ["observed"])
        options["support"] = (float(demands.min()), float(demands.max()))
    return KINDS[kind][0](demands, **options)


def as_recipe(known: Any) -> Recipe:
    """What makes a set from a sample: a kind, a mapping of `from_history`'s arguments, or the user's own function."""
    if callable(known):
        return known
    if not isinstance(known, str | Mapping):
        raise InputError(
            "the set must be a kind such as 'moments', a mapping such as {'kind': 'kl', 'radius': 0.1} "
            f"or a function of the demands, not {checks.quote(known)}"
        )
    options = {"kind": known} if isinstance(known, str) else dict(known)
    kind = options.pop("kind", "moments")
    _check(kind, options)
    return partial(from_history, kind=kind, **options)


def _check(kind: Any, options: Mapping[str, Any]) -> None:
    _, needed, allowed = KINDS[checks.choice("set", kind, KINDS)]
    if options and not needed + allowed:
        raise InputError(f"the set '{kind}' takes no options, but was given {checks.quote(list(options))}")
    checks.keys(f"the set '{kind}'", options, needed, allowed)
