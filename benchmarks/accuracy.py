"""The mean and t-th moment model against its closed form, on seeded instances: `python -m benchmarks.accuracy`."""

import numpy as np

import nvmodels as nv
from verify.li_fu_teo import moment_order, moment_value

INSTANCES = 1_000


def errors_of_instance(seed: int) -> tuple[float, float]:
    """The error of the order as a share of the mean, and that of the value as a share of price × mean."""
    generator = np.random.default_rng(seed)
    power, mean, price = generator.uniform(1.1, 8), 10 ** generator.uniform(-3, 9), 10 ** generator.uniform(-2, 3)
    ratio = generator.uniform(0.01, 0.999) if seed % 4 else 1 - 10 ** generator.uniform(-3, -1)
    variation = 10 ** generator.uniform(-2, 0)  # of the lognormal law whose moment is stated
    cost, moment = price * (1 - ratio), mean**power * (1 + variation**2) ** (power * (power - 1) / 2)
    best = nv.solve(nv.Newsvendor(price, cost), nv.Moments(mean=mean, moments={power: moment}))
    order, value = (float(form(price, cost, mean, power, moment)) for form in (moment_order, moment_value))
    return abs(best.order - order) / mean, abs(best.value - value) / (price * mean)


if __name__ == "__main__":
    worst = np.max([errors_of_instance(seed) for seed in range(INSTANCES)], axis=0)
    print(f"{INSTANCES:,} instances: worst order error {worst[0]:.1e}, worst value error {worst[1]:.1e}")
