"""An order for each product in a history."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from formulations.arrays import Array
from nvmodels import checks
from nvmodels.api import solve
from nvmodels.criteria.base import Criterion
from nvmodels.criteria.names import as_criterion
from nvmodels.display import Printable, figure, table
from nvmodels.errors import InputError, SolverError
from nvmodels.histories.estimation import Recipe, as_recipe
from nvmodels.histories.prices import models_for
from nvmodels.histories.reading import as_history
from nvmodels.models.base import Model
from nvmodels.results import Result
from nvmodels.studies.columns import result_columns
from nvmodels.studies.parallel import bar, each_result


@dataclass(frozen=True, eq=False)
class Catalogue(Printable, Mapping[str, Result]):
    """A `Result` by the name of each product. A product that could not be solved is in `failures`, with its error."""

    _results: dict[str, Result] = field(repr=False)
    failures: dict[str, Exception]

    def __getitem__(self, product: str) -> Result:
        return self._results[product]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def to_dict(self) -> dict[str, Any]:
        """The results as `--json` prints them."""
        return {product: result.to_dict() for product, result in self.items()}

    def to_frame(self) -> Any:
        """A DataFrame with a row for each product."""
        import pandas as pd

        return pd.DataFrame(self._rows())

    def _rows(self) -> list[dict[str, Any]]:
        solved = [{"product": product, **result_columns(result)} for product, result in self.items()]
        return solved + [{"product": product, "error": str(error)} for product, error in self.failures.items()]

    def __str__(self) -> str:
        if not self:
            return "no product was solved"
        rows = [("product", "order", "value", "bounds apart", "certificate")]
        for product, result in self.items():
            gap = figure(result.bounds[1] - result.bounds[0], 1)
            rows.append((product, figure(result.order), figure(result.value), gap, result.certificate))
        return f"{table(rows)}\n\nvalue is the {next(iter(self.values())).criterion}"


def order_catalogue(
    history: Any,
    model: Any,
    known: Any = "moments",
    criterion: Any = "maximin",
    *,
    window: int | None = None,
    keep_going: bool = False,
    jobs: int = 1,
    scheduler: Any = None,
    progress: bool | None = None,
) -> Catalogue:
    """The certified order for each product in a history.

    Args:
        history: a `History`, anything that `read_history` reads, or a mapping from products to their demands.
        model: one model for all products, a mapping from products to models, or a table that `read_prices` reads.
        known: the set to build from each product's demands: a kind, a mapping of `from_history`'s arguments, or a
            function of the demands.
        window: use only so many of each product's latest demands.
        keep_going: put a product's error in `failures`, rather than raise it.
        jobs, scheduler: as for `parallel_map`.
        progress: whether to draw a bar; by default on a terminal and in a notebook.

    >>> import nvmodels as nv
    >>> round(order_catalogue({"rye": [70, 130]}, nv.Newsvendor(price=10, cost=4))["rye"].order, 4)
    106.1237
    """
    history = as_history(history)
    first = 0 if window is None else -checks.whole("window", window, 1)
    tasks = [(each, seen[first:]) for each, seen in zip(models_for(history, model), history.values(), strict=True)]
    work = partial(_order, as_recipe(known), as_criterion(criterion))
    outcomes = each_result(work, tasks, jobs=jobs, scheduler=scheduler, progress=bar("products", progress))
    catalogue = Catalogue({}, {})
    for product, outcome in zip(history, outcomes, strict=True):
        if isinstance(outcome, Result):
            catalogue._results[product] = outcome
        elif keep_going:
            catalogue.failures[product] = outcome
        else:
            outcomes.close()
            raise type(outcome)(f"product {checks.quote(product)}: {outcome}")
    return catalogue


def _order(recipe: Recipe, criterion: Criterion, task: tuple[Model, Array]) -> Result | Exception:
    try:
        return solve(task[0], recipe(task[1]), criterion)
    except (InputError, SolverError) as error:
        return error
