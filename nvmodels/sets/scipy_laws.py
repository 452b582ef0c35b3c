"""SciPy's several kinds of distribution, brought to one interface."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from formulations.arrays import Array
from formulations.integration import Density, Integrator, Lattice
from nvmodels import checks
from nvmodels.errors import InputError

_TAIL_LEVELS = np.array([1e-9, 1e-6, 1e-4, 3e-3, 0.03, 0.12, 0.3])
_MOST_LISTED = 100_000  # points of a finite lattice


@dataclass(frozen=True)
class RandomVariable:
    """One of SciPy's new random variables, under the method names of a frozen distribution."""

    variable: Any

    _RENAMED = (("sf", "ccdf"), ("ppf", "icdf"), ("isf", "iccdf"), ("std", "standard_deviation"), ("var", "variance"))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "variable":
            raise AttributeError(name)
        return getattr(self.variable, dict(self._RENAMED).get(name, name))


def frozen(law: Any) -> Any:
    """`law` as a valid frozen distribution of one variable."""
    import scipy.stats

    if isinstance(law, scipy.stats.rv_continuous | scipy.stats.rv_discrete):
        if law.numargs or getattr(scipy.stats, law.name or "", None) is law:
            raise InputError(f"the distribution {law.name} needs its parameters: call it, as in gamma(9, scale=11)")
        law = law()
    elif hasattr(law, "iccdf") and not isinstance(law, type | RandomVariable):
        law = RandomVariable(law)
    if not isinstance(law, RandomVariable | scipy.stats.distributions.rv_frozen):
        raise InputError(f"law must be a frozen SciPy distribution of one variable, not {checks.quote(law)}")
    try:
        with np.errstate(all="ignore"):
            ends = np.array(law.support(), dtype=float)
    except (TypeError, ValueError):
        ends = np.full(2, np.nan)
    if ends.shape != (2,):
        raise InputError(f"{described(law)} has arrays for parameters: give one number for each")
    if np.isnan(ends).any() or ends[0] == np.inf or ends[1] == -np.inf:
        raise InputError(f"{described(law)} has a parameter outside its range")
    return law


def named(name: Any, parameters: Any) -> Any:
    """The distribution of this name in `scipy.stats`, frozen. Nothing else in that module can be reached."""
    import scipy.stats

    kinds = scipy.stats.rv_continuous | scipy.stats.rv_discrete
    families = {key: family for key, family in vars(scipy.stats).items() if isinstance(family, kinds)}
    family = families[checks.choice("name", {"normal": "norm"}.get(str(name), name), sorted(families))]
    optional = ["loc"] if isinstance(family, scipy.stats.rv_discrete) else ["loc", "scale"]
    checks.keys(f"parameters of {family.name}", parameters, _shape_names(family), optional)
    numbers = {key: checks.number(f"parameters.{key}", value, infinite=True) for key, value in parameters.items()}
    try:
        return family(**numbers)
    except (TypeError, ValueError, ArithmeticError) as error:
        raise InputError(f"parameters = {checks.quote(parameters)} do not suit {family.name}: {error}") from None


def described(law: Any) -> str:
    if isinstance(law, RandomVariable):
        return str(law.variable)
    parameters = ", ".join(f"{name}={checks.quote(value)}" for name, value in _parameters(law).items())
    return f"{law.dist.name or type(law.dist).__name__}({parameters})"


def is_discrete(law: Any) -> bool:
    if isinstance(law, RandomVariable):
        return any(kind.__name__ == "DiscreteDistribution" for kind in type(law.variable).__mro__)
    return hasattr(law.dist, "pmf")


def atoms(law: Any) -> tuple[Array, Array] | None:
    """The points and probabilities of a law, if they are few enough to list."""
    if not is_discrete(law):
        return None
    if hasattr(getattr(law, "dist", None), "xk"):
        return law.dist.xk + float(_parameters(law).get("loc", 0.0)), law.dist.pk
    low, high = law.support()
    if not float(high) - float(low) < _MOST_LISTED:
        return None
    points = np.arange(round(high - low) + 1) + float(low)
    return points, _lattice(law).height(points)


def integrator(law: Any) -> Integrator:
    low, high = (float(end) for end in law.support())
    with np.errstate(all="ignore"):
        if is_discrete(law):
            return Integrator(_lattice(law), _finite(law, law.ppf([0.25, 0.5, 0.75])), (low, high))
        lower = law.ppf(np.append(_TAIL_LEVELS, 0.5))
        knots = _finite(law, np.concatenate([lower, law.isf(_TAIL_LEVELS), _bin_edges(law)])).clip(low, high)
    if knots.min() == knots.max():
        raise InputError(f"{described(law)} is too narrow for floating point: give it as nv.Discrete([{knots[0]:g}])")
    trusted = low if np.isfinite(low) else knots.min(), high if np.isfinite(high) else knots.max()
    return Integrator(Density(law.pdf, law.cdf, law.sf, lower[-1], trusted), knots, (low, high))


def _finite(law: Any, quantiles: Array) -> Array:
    if not np.isfinite(quantiles).any():
        raise InputError(f"{described(law)} has no quantiles that SciPy can compute")
    return quantiles[np.isfinite(quantiles)]


def _lattice(law: Any) -> Lattice:
    """SciPy gives a point no probability unless subtracting `loc` leaves an exact integer, so `loc` is kept apart."""
    if isinstance(law, RandomVariable):
        return Lattice(law.pmf, 0.0)
    shapes = _parameters(law)
    shift = float(shapes.pop("loc", 0.0))
    return Lattice((law.dist(**shapes) if shift else law).pmf, shift)


def _bin_edges(law: Any) -> Array:
    """Where a histogram's density jumps. Without them the integration finds the jumps, more slowly."""
    edges = getattr(getattr(law, "dist", None), "_hbins", None)
    if edges is None:
        return np.empty(0)
    parameters = _parameters(law)
    return parameters.get("loc", 0.0) + parameters.get("scale", 1.0) * edges


def _shape_names(family: Any) -> list[str]:
    return (family.shapes or "").replace(",", " ").split()


def _parameters(law: Any) -> dict[str, Any]:
    return dict(zip([*_shape_names(law.dist), "loc", "scale"], law.args, strict=False)) | law.kwds
