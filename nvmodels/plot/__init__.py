"""Pictures of answers and studies. Each function draws on `ax`, or on a new figure, and returns the axes."""

from nvmodels.plot.backtests import backtest
from nvmodels.plot.certificates import certificate
from nvmodels.plot.responses import best_responses
from nvmodels.plot.sweeps import sweep
from nvmodels.plot.values import value_curve

__all__ = ["backtest", "best_responses", "certificate", "sweep", "value_curve"]
