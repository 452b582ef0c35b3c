"""Models that are well posed on a given set, and criteria that are well posed for both."""

import numpy as np

from benchmarks.campaign.draws.dice import Dice
from benchmarks.campaign.judge.criteria import Custom, Equivalent, Mean, Regret
from benchmarks.campaign.judge.models import Affine, Model, Plant, Shop, Sources
from benchmarks.campaign.judge.regions import Region
from benchmarks.campaign.source import Text, call, run


def newsvendor(dice: Dice, region: Region, without: tuple[str, ...] = ()) -> tuple[Text, Shop]:
    """Some make no money, and some lose nothing on leftovers or gain by them."""
    price = dice.coin
    extreme = dice.pick(dice.log(1e-3, 0.05), 1 - dice.log(1e-3, 0.05), 1.0, 1.2)
    cost = price * (extreme if dice.chance(0.15) else dice.share(0.1, 0.9))
    least = region.size * dice.share(0, 1.2)
    offered = {
        "salvage": min(cost, price) * dice.pick(*dice.share(-1, 0.9, 5), 1.0 if region.bounded else 0.0),
        "penalty": price * dice.share(0, 2) * _mean_is_limited(region),
        "processing": price * dice.share(0, 0.3),
        "min_order": least,
        "max_order": least + region.size * dice.share(0, 1),
        "integer": region.size > 0.3,
    }
    options = {key: value for key, value in offered.items() if value and key not in without and dice.chance(0.2)}
    if "salvage" in options and "max_order" in options and dice.chance(0.3):
        options["salvage"] = cost * 1.1
    if options.get("salvage", 0) > price - options.get("processing", 0):
        options.pop("salvage", None)
    low, high = options.get("min_order", 0.0), options.get("max_order", np.inf)
    if options.get("integer") and np.ceil(low) > np.floor(high):
        del options["integer"]
    box = (np.ceil([low]), np.floor([high])) if "integer" in options else (np.array([low]), np.array([high]))
    own = {key: value for key, value in options.items() if not key.endswith("order")}
    rate = max(price + own.get("penalty", 0.0), cost - own.get("salvage", 0.0))
    shop = Shop(price=price, cost=cost, **own, low=box[0], high=box[1], rate=rate)
    return call("nv.Newsvendor", price, cost, **options), shop


def portfolio(dice: Dice, region: Region, most: int = 10) -> tuple[Text, Model]:
    """Cheap to reserve is mostly dear to use, but some sources are dominated, repeated or dearer than the price."""
    count, price = dice.whole(1, most), dice.coin
    execution = dice.share(0, 1.1, count)
    reservation = np.maximum(0.7 * (1 - execution).clip(0) ** 2 + dice.share(-0.05, 0.1, count), 0.01)
    fees = {"price": price, "reservation": price * reservation, "execution": price * execution}
    return call("nv.Portfolio", **fees), Sources(**fees, low=np.zeros(count), high=np.full(count, np.inf), rate=price)


def affine(dice: Dice, region: Region, most: int = 3) -> tuple[Text, Model]:
    """The first piece falls in every quantity, so no order is endless."""
    pieces, count, size = dice.whole(2, 5), dice.whole(1, most), region.size
    slopes = dice.coin * np.sort(dice.share(-0.5 * _mean_is_limited(region), 1, pieces))[::-1]
    gradients = dice.coin * np.vstack([dice.share(-0.8, -0.1, count), dice.share(-0.3, 1, (pieces - 1, count))])
    offsets = dice.coin * size * dice.share(-0.3, 0.5, pieces) * dice.chance(0.6)
    low = size * dice.share(-0.5, 0.5, count) * dice.chance(0.3)
    high = low + (size * dice.share(0.1, 2, count) if dice.chance(0.4) else np.inf)
    integer = bool(size > 10 and dice.chance(0.2))
    rows = dice.share(0.1, 1, (1, count)) if count > 1 and dice.chance(0.4) else None
    limits = None if rows is None else rows @ (low + integer) + size * dice.share(0.1, 1)
    shared = {"slopes": slopes, "gradients": gradients, "offsets": offsets, "integer": integer, "rows": rows}
    text = call("nv.AffineModel", **shared, min_order=low, max_order=high, limits=limits)
    low, high = (np.ceil(low), np.floor(high)) if integer else (low, high)
    return text, Affine(**shared, limits=limits, low=low, high=high, rate=dice.coin, size=size)


def assembly(dice: Dice, region: Region) -> tuple[Text, Model]:
    prices = dice.coin * (dice.share(0.3, 1, 2) if dice.chance(0.7) else np.ones(2))
    costs = dice.coin * dice.share(0, 0.4, 3) * dice.pick(1, 1, 1, 0.01)
    costs[2] = costs[2] or dice.coin / 10
    return call("nv.Assembly", prices, costs[:2], costs[2]), Plant.of(prices, costs, region.size)


def maximin(dice: Dice, model: Model, region: Region) -> tuple[Text, Mean]:
    return Text('"maximin"'), Mean()


def cvar(dice: Dice, model: Model, region: Region) -> tuple[Text, Mean]:
    tail = float(dice.pick(*dice.share(0.1, 1, 4), dice.log(1e-3, 0.1)))
    return call("nv.CVaR", tail), Mean(tail)


def utility(dice: Dice, model: Model, region: Region) -> tuple[Text, Mean]:
    """Wealth is enough for the least order. Where losses have no limit only a utility with bounded slopes will do."""
    money = model.rate * region.size
    lowest = model.profit(
        model.low, np.array([region.support[0], min(region.support[1], 1e30 * region.size)]).clip(-1e30 * region.size)
    )
    if region.witness.values.ndim > 1:
        lowest = np.zeros(1) if region.bounded else np.array([-np.inf])
    if lowest.min() < -1e20 * money or dice.chance(0.15):
        function, wealth = (
            Text(f"lambda z: z - 0.8 * np.hypot(z, {float(money * dice.log(0.05, 1))})"),
            money * dice.share(-0.5, 0.5),
        )
        return call("nv.Utility", function, wealth=wealth), Custom(utility=run(function), wealth=wealth)
    family = dice.pick("exponential", "exponential", "log", "power")
    if family == "exponential":
        aversion, wealth = dice.log(1e-2, 100) / money, money * dice.share(0, 1) * dice.chance(0.3)
    else:
        aversion, wealth = 1.0 if family == "log" else dice.log(0.2, 8), money * dice.log(0.02, 5) - lowest.min()
    text = call("nv.Utility", family, aversion=None if family == "log" else aversion, wealth=wealth)
    return text, Equivalent(exponential=family == "exponential", aversion=aversion, wealth=wealth)


def ex_post(dice: Dice, model: Model, region: Region) -> tuple[Text, Mean]:
    return _regret(dice, model, region, True)


def ex_ante(dice: Dice, model: Model, region: Region) -> tuple[Text, Mean]:
    return _regret(dice, model, region, False)


def _regret(dice: Dice, model: Model, region: Region, ex_post: bool) -> tuple[Text, Mean]:
    """Regret has no limit where the mean has none. The judge finds an affine model's rival only in small programs."""
    hard = type(model) is Affine and (region.continuous or (model.integer and len(model.low) > 1))
    if hard or not _mean_is_limited(region):
        return maximin(dice, model, region)
    relative = dice.chance(0.5)
    text = call("nv.RelativeRegret" if relative else "nv.AbsoluteRegret", ex_post=ex_post)
    return text, Regret(relative=relative, ex_post=ex_post)


def _mean_is_limited(region: Region) -> bool:
    return region.bounded or region.finite_mean
