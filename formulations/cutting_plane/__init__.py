"""The maximum of a concave function f that is known only through its values and supergradients.

Each call of the oracle at a point x[j] gives a cut, and the cuts make the master program

    maximise t  such that  t ≤ f(x[j]) + g[j]·(x − x[j]) for each j,  x in the domain.

The best point that was tried bounds the maximum from below. The master's multipliers mix the cuts into one, whose
highest value on the whole domain bounds it from above.
"""

from formulations.cutting_plane.cuts import Cut, Optimum, expected_gradient
from formulations.cutting_plane.master import Master, master_program
from formulations.cutting_plane.search import interval, maximise

__all__ = ["Cut", "Master", "Optimum", "expected_gradient", "interval", "master_program", "maximise"]
