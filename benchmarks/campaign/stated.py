"""The stated number that a shadow price is for, found in a problem's text so that it can be moved."""

import ast
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from benchmarks.campaign.judge.laws import Law
from benchmarks.campaign.source import Text, call, run, written

_POSITIONS = {
    "Covariance": ("mean", "std", "correlation"),
    "BivariateNormal": ("mean", "std", "correlation"),
    "Wasserstein": ("samples", "radius"),
    "Divergence": ("values", "radius"),
}
_ARGUMENTS = {"moment": "moments", "probability": "probabilities", "function": "equals"}
_LIMITS = {"probability": (0.0, 1.0), "function": (-np.inf, np.inf)}  # of a range's ends; otherwise 0 and inf


def moved(text: Text, name: str, witness: Law) -> tuple[float, Callable[[float], Text]]:
    """The size of the number whose shadow price has this name, and the text with that number moved by any step."""
    kind, _, subject = name.partition(" ")
    node = _node(text, _ARGUMENTS.get(kind, kind))
    stated = run(text[node.col_offset : node.end_col_offset])
    shift = partial(_shifted, limits=_LIMITS.get(kind, (0.0, np.inf)))

    def spliced(part: Any) -> Text:
        return Text(text[: node.col_offset] + written(part) + text[node.end_col_offset :])

    if isinstance(node, ast.Call):
        return 1.0, lambda step: spliced(_widened(stated, step))
    if isinstance(stated, dict):
        key = min(stated, key=lambda key: _distance(key, run(subject)))
        return _size(kind, stated[key], witness), lambda step: spliced(stated | {key: shift(stated[key], step)})
    if subject:
        place = int(subject in ("high", "2"))
        size = _size(kind, stated[place], witness)
        return size, lambda step: spliced(tuple(each + step * (at == place) for at, each in enumerate(stated)))
    return _size(kind, stated, witness), lambda step: spliced(shift(stated, step))


def _node(text: Text, argument: str) -> ast.expr:
    """Where the text gives an argument. The radius of a band is the band itself."""
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
            if node.func.attr in ("Band", "kolmogorov_smirnov"):
                arguments = {"radius": node}
            else:
                arguments = dict(zip(_POSITIONS.get(node.func.attr, ()), node.args, strict=False))
                arguments |= {keyword.arg: keyword.value for keyword in node.keywords}
            if argument in arguments:
                return arguments[argument]
    raise KeyError(f"the problem states no {argument}")


def _size(kind: str, stated: Any, witness: Law) -> float:
    """A demand is moved by a share of demand's spread, and a chance by a share of one."""
    if kind in ("probability", "epsilon", "correlation", "function"):
        return 1.0
    own = float(np.abs(np.nan_to_num(stated, posinf=0)).max())
    return (float(np.max(witness.std)) if kind in ("mean", "mode", "support") else own) or own or 1.0


def _shifted(stated: Any, step: float, limits: tuple[float, float]) -> Any:
    """Both ends of a range move, since only the binding one has a price."""
    return tuple(np.clip(np.add(stated, step), *limits)) if isinstance(stated, tuple) else stated + step


def _widened(band: Any, step: float) -> Text:
    lower, upper = (
        (limits + way * step * (limits > 0) * (limits < 1)).clip(0, 1)
        for limits, way in ((np.array(band.lower), -1), (np.array(band.upper), 1))
    )
    return call("nv.Band", band.values, lower, upper, band.support)


def _distance(first: Any, second: Any) -> float:
    """A name gives its power or its interval to fewer digits than the text does."""
    return float(np.abs(np.arcsinh(np.nan_to_num(first)) - np.arcsinh(np.nan_to_num(second))).sum())
