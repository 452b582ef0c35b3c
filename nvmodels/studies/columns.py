"""Results as the columns of a tidy table."""

from typing import Any

import numpy as np

from nvmodels.results import Result


def order_columns(order: Any) -> dict[str, float]:
    if np.ndim(order) == 0:
        return {"order": float(order)}
    return {f"order_{place}": float(quantity) for place, quantity in enumerate(order, 1)}


def result_columns(result: Result) -> dict[str, Any]:
    prices = {f"shadow_price {name}": float(price) for name, price in result.shadow_prices.items()}
    lower, upper = result.bounds
    evidence = {"value": result.value, "lower": lower, "upper": upper, "certificate": result.certificate}
    return order_columns(result.order) | evidence | prices


def equilibrium_rows(found: Any) -> list[dict[str, Any]]:
    """A row for each player."""
    shared = {"nash_gap": float(found.nash_gap), "unique": bool(found.unique)}
    players = zip(found.names, found.orders.tolist(), found.order_ranges.tolist(), found.values.tolist(), strict=True)
    return [
        {"player": name, "order": order, "order_low": low, "order_high": high, "value": value} | shared
        for name, order, (low, high), value in players
    ]
