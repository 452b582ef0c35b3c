"""The best decision against the worst law on an interval whose expectations meet some conditions.

    max over x of min over laws of E[payoff(x, d)]  such that  low[j] ≤ E[g[j](d)] ≤ high[j]

is solved through its dual, which has a row for every point of the support (`dual`): on a grid that is refined
(`exchange`), then by Newton's method (`polish`), with bounds that are recomputed (`certificate`).
"""

from formulations.semi_infinite.conditions import Conditions
from formulations.semi_infinite.explicit import explicit
from formulations.semi_infinite.functions import Condition, as_curve, indicator, kinked, polynomial, power
from formulations.semi_infinite.laws import Laws
from formulations.semi_infinite.segments import Segments
from formulations.semi_infinite.shapes import Shape
from formulations.semi_infinite.solution import Solution

__all__ = [
    "Condition",
    "Conditions",
    "Laws",
    "Segments",
    "Shape",
    "Solution",
    "as_curve",
    "explicit",
    "indicator",
    "kinked",
    "polynomial",
    "power",
]
