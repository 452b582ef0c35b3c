"""What sets and criteria hand to each other, before it becomes a `Result`."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from formulations.arrays import Array, Function
from nvmodels.errors import SolverError

if TYPE_CHECKING:
    from nvmodels.sets.discrete import Discrete

TOLERANCE = 1e-7  # the widest gap between the bounds that counts as certified, as a share of the payoffs' size

# How the bounds were established, from the strongest evidence to the weakest.
CERTIFICATES = {
    "exact": "the bounds were recomputed on the whole support",
    "quadrature": "the bounds include an estimate of the error of integration",
    "scanned": "the bounds rest on a dense scan of the support",
    "trusted": "the bounds take the set's own worst_case as exact",
}


def weakest(*certificates: str) -> str:
    return max(certificates, key=list(CERTIFICATES).index)


@dataclass(frozen=True, eq=False)
class Answer:
    """lower ≤ the true optimum ≤ upper. An optimum over orders is always a maximum here.

    `value` is what `law` gives at `decision`, and `scale` the size of the payoffs, against which the gap is judged.
    `dual` is the curve beneath the payoff that proves `lower`, where the set has one. `doubtful` names the shadow
    prices that are only estimates, or are missing, because the order sits on a kink. The other fields are those of
    `Result`.
    """

    value: float
    lower: float
    upper: float
    scale: float
    law: Discrete
    decision: Array = field(default_factory=lambda: np.empty(0))
    certificate: str = "exact"
    attained: bool = True
    shadow_prices: dict[str, float] = field(default_factory=dict)
    multipliers: dict[str, float] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    dual: Function | None = None
    doubtful: tuple[str, ...] = ()

    def certified(self) -> Answer:
        """This answer, if its bounds and its value agree to the tolerance."""
        numbers = np.array([self.lower, self.value, self.upper])
        if not (np.isfinite(numbers).all() and np.ptp(numbers) <= TOLERANCE * self.scale):
            raise SolverError(
                f"the answer could not be certified: its bounds {self.lower:.10g} and {self.upper:.10g} and its "
                f"value {self.value:.10g} differ by more than {TOLERANCE * self.scale:.3g}"
            )
        return self
