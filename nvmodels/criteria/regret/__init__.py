"""Minimax regret: an order is judged against a rival who knows the law (ex ante) or the demand itself (ex post)."""

from nvmodels.criteria.regret.criterion import AbsoluteRegret, RelativeRegret

__all__ = ["AbsoluteRegret", "RelativeRegret"]
