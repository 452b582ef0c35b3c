"""The known law in stockpyl, which minimises the cost of leftovers and shortages."""

from stockpyl.newsvendor import newsvendor_continuous

from benchmarks.problems import GammaLaw


def newsvendor(problem: GammaLaw) -> tuple[float, float]:
    margin = problem.price - problem.cost
    order, mismatch = newsvendor_continuous(problem.cost, margin, problem.law())
    return order, margin * problem.shape * problem.scale - mismatch
