"""Claims of your own. Check them with: nvverify examples/claims.py"""

import math

import nvmodels as nv
import verify

OVER = {"cost": (1, 9), "mean": (50, 200), "std": (5, 80)}


def solved(cost: float, mean: float, std: float) -> nv.Result:
    return nv.solve(nv.Newsvendor(price=10, cost=cost), nv.Moments(mean=mean, std=std))


value = verify.Claim(
    "Scarf's value",
    formula=lambda cost, mean, std: (10 - cost) * mean - std * math.sqrt(cost * (10 - cost)),
    program=solved,
    over=OVER,
    given=lambda cost, mean, std: (mean / std) ** 2 > cost / (10 - cost),
)

falling = verify.Claim("variance hurts", program=solved, over=OVER, kind=verify.Decreasing("std"))
