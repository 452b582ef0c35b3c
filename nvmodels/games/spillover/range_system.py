"""The optimality conditions of the game on ranges, in words and, where they are linear, in numbers."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from formulations.complementarity.linear import LinearComplementarity
from formulations.linear import Block
from nvmodels.games.program import System
from nvmodels.games.spillover.contest import EFFECTIVE_DEMAND
from nvmodels.games.spillover.range_programs import ABSOLUTE, MAXIMIN, RELATIVE

if TYPE_CHECKING:
    from nvmodels.games.spillover.ranges import Ranges

_CONDITIONS = [
    "Spillover game on ranges. Shop i's own demand lies in [low[i], high[i]], and",
    f"  {EFFECTIVE_DEMAND}",
    "For each shop i:",
    "  0 ≤ unmet[i]  ⊥  unmet[i] − (high[i] − order[i])",
    "  floor[i] = low[i] + Σ_j share[j → i]·(low[j] − order[j])⁺",
    "  ceiling[i] = high[i] + Σ_j share[j → i]·unmet[j]",
    "  min_order[i] ≤ order[i] ≤ max_order[i]  ⊥  score(order[i], ceiling[i]) − score(order[i], floor[i])",
    "The score of an order is taken as if it ran short at the ceiling and were overstocked at the floor. It is",
]
_SCORES = {
    MAXIMIN: "  under maximin, the profit",
    ABSOLUTE: "  under absolute regret, the profit less the best profit at that demand",
    RELATIVE: "  under relative regret, the profit divided by the best profit at that demand",
}
_PRIVATE = (
    "A shop with a private range has these conditions twice: for that range, and for the widest that its rivals "
    "believe. The unmet demand that they answer is that of the widest."
)


def system(game: Ranges) -> System:
    lines = [*_CONDITIONS, *(_SCORES[kind] for kind in np.unique(np.minimum(game.kinds, RELATIVE)))]
    lines += [_PRIVATE] * bool(game.private.any())
    receivers = game.network.links.receivers
    curved = receivers[game.kinds[receivers] >= RELATIVE]
    if curved.size:
        name = game.players[curved[0]].name
        return System(lines, obstacle=f"player '{name}' uses relative regret, which divides by a demand that varies")
    return System(lines, partial(_linear, game), scales=lambda orders: game.standings(orders).scales)


def _linear(game: Ranges) -> LinearComplementarity:
    """The variables are each type's order, each type's ceiling, and each shop's unmet demand.

    A type's two scores are equal where order = base + slope·ceiling. Under absolute regret the best profit stops
    following demand at the limits on the order, so there the ceiling is held within them.
    """
    import scipy.sparse as sparse

    network, count, private = game.network, len(game.players), np.flatnonzero(game.private)
    owners = np.concatenate([np.arange(count), private])
    seen = np.arange(count)
    seen[private] = count + np.arange(len(private))
    low, high = np.hstack([game.own, game.believed[:, private]])
    spillover = np.array([network.spillover(game.believed[1], limit) for limit in (game.shops.high, game.shops.low)])
    floor, tops = low + game.least_spillover()[owners], high + spillover[:, owners]

    programs = game.programs(np.array([floor, tops[0]]), owners)
    (order, slope), shops = programs.balance(), programs.shops
    regret = programs.kinds == ABSOLUTE
    base = np.where(regret, (1 - shops.ratio) * np.clip(floor, shops.low, shops.high), order - slope * tops[0])
    slope = np.where(regret, shops.ratio, slope)
    held = np.where(regret, shops.low, -np.inf), np.where(regret, shops.high, np.inf)
    ceilings = np.clip(tops, *held)
    orders = np.clip(base + slope * ceilings, shops.low, shops.high)
    unmet = np.maximum(game.believed[1] - orders[::-1, seen], 0.0)

    identity = sparse.eye_array(len(owners), format="csr")
    shares = sparse.csr_array(network.matrix)
    matrix = [
        [identity, -sparse.diags_array(slope), None],
        [None, identity, -shares[owners]],
        [identity[seen], None, sparse.eye_array(count)],
    ]
    names = [player.name for player in game.players]
    types = {"": names, "widest_": [names[place] for place in private]}
    blocks = [Block(kind + part, labels) for part in ("order", "ceiling") for kind, labels in types.items() if labels]
    least, most = np.hstack([orders, ceilings, unmet])
    return LinearComplementarity(
        matrix=sparse.block_array(matrix, format="csr"),
        offsets=-np.concatenate([base, high, game.believed[1]]),
        low=np.concatenate([shops.low, held[0], np.zeros(count)]),
        high=np.concatenate([shops.high, held[1], np.full(count, np.inf)]),
        least=least,
        most=most,
        columns=[*blocks, Block("unmet", names)],
    )
