"""`nvmodels order`: an order for each product in a history."""

import argparse
import json

from nvmodels import checks
from nvmodels.cli.history_flags import add_flags, chosen_criteria, chosen_sets, read_inputs
from nvmodels.cli.parallel_flags import add_parallel_flags, parallel_options
from nvmodels.errors import InputError, SolverError
from nvmodels.files.tables import check_output, write_table
from nvmodels.histories.estimation import SIZES
from nvmodels.histories.ordering import order_catalogue
from nvmodels.histories.table import listed


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the results as JSON, by product")
    parser.add_argument("--output", "-o", metavar="FILE", help="also write the orders to a .csv, .tsv or .xlsx file")
    parser.add_argument("--window", type=int, metavar="N", help="use only each product's latest N demands")
    add_flags(parser, several=False)
    add_parallel_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.output is not None:
        check_output(arguments.output, [arguments.file, arguments.prices])
    (known,), (criterion,) = chosen_sets(arguments), chosen_criteria(arguments)
    known = {name: value[0] if name in SIZES else value for name, value in known.items()}
    history, models = read_inputs(arguments)
    catalogue = order_catalogue(
        history, models, known, criterion, window=arguments.window, keep_going=True, **parallel_options(arguments)
    )
    if catalogue:
        if arguments.output is not None:
            rows = catalogue._rows()
            header = list(dict.fromkeys(name for row in rows for name in row))
            write_table(arguments.output, header, ([row.get(name) for name in header] for row in rows))
        print(json.dumps(catalogue.to_dict(), indent=2, allow_nan=False) if arguments.json else catalogue)
    if catalogue.failures:
        names, errors = list(map(checks.quote, catalogue.failures)), list(catalogue.failures.values())
        kind = InputError if isinstance(errors[0], InputError) else SolverError
        raise kind(f"no order for {listed('product', names)}: {f'for {names[0]}, ' * (len(names) > 1)}{errors[0]}")
