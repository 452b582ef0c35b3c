"""Problems that have no answer, some of them only just."""

from typing import Any

import numpy as np

from benchmarks.campaign.cases import Case
from benchmarks.campaign.draws.dice import Dice
from benchmarks.campaign.judge.decisions import Wrong
from benchmarks.campaign.source import Text, call


def ill_posed(dice: Dice) -> Case:
    mean, over = dice.unit, 1 + dice.log(1e-4, 1)
    std, top, power = mean * dice.uniform(0.1, 1), mean * dice.uniform(1.5, 5), dice.uniform(1.5, 8)
    shop, scarf = call("nv.Newsvendor", dice.coin, dice.coin * dice.uniform(0.1, 0.9)), call("nv.Moments", mean, std)
    markov = {(top, np.inf): min(over * mean / top, 1.0)}
    empty = [
        call("nv.Moments", mean, over * np.sqrt(mean * (top - mean)), support=(0, top)),
        call("nv.Moments", mean, std, mad=over * std),
        call("nv.Moments", mean, std, upper_semivariance=over * std**2),
        call("nv.Moments", mean, moments={power: mean**power / over}),
        call("nv.Moments", mean, std, moments={3: (mean**2 + std**2) ** 2 / mean / over}),
        call("nv.Moments", mean, probabilities=markov),
        call("nv.Moments", mean, std, mode=mean + over * np.sqrt(3) * std),
        call("nv.Moments", mean, over * mean, symmetric=True),
        Text(f"{call('nv.Wasserstein', [top], (top - mean) / over)} & {call('nv.Moments', mean)}"),
        Text(f"{call('nv.Contamination', [0, top], epsilon=0.2)} & {call('nv.Moments', 0.6 * top * over)}"),
    ]
    problem = dice.pick(
        *[(shop, known) for known in empty],
        (call("nv.Newsvendor", 3 * dice.coin, dice.coin, salvage=over * dice.coin), scarf),
        (shop, call("nv.Moments", support=(0, top)), "relative-regret"),
        (shop, call("nv.Moments", support=(mean, np.inf)), dice.pick("absolute-regret", "ex-post-absolute-regret")),
        (shop, scarf, call("nv.Utility", "log", wealth=dice.coin * mean * (1 - over))),
        (call("nv.Newsvendor", 3, 1, penalty=1), call("stats.pareto", 1 / over, scale=mean)),
        (call("nv.Assembly", 9, 1, 1), call("nv.Covariance", mean, 2 * mean, -over / 4)),
    )
    return Case(call("nv.solve", *problem), _refute, lambda: True)


def _refute(result: Any) -> bool:
    raise Wrong(f"a problem that has no answer got the order {result.order}")
