"""`nvmodels plot`: a picture of a problem file, or of the table that a study wrote."""

import argparse
from pathlib import Path
from typing import Any

import nvmodels as nv
from nvmodels import checks
from nvmodels.files.atomic import replacing

_FORMATS = ("png", "svg", "pdf")
_HINT = "For a sales history, draw the table that nvmodels backtest --output writes"

# For each kind of picture: its function in `nv.plot`, what it is drawn from, and the options that it takes.
_KINDS = {
    "certificate": ("certificate", "one decision", ["order"]),
    "value": ("value_curve", "one decision", ["orders"]),
    "responses": ("best_responses", "a game", ["players"]),
    "sweep": ("sweep", "a sweep", ["x", "y"]),
    "backtest": ("backtest", "a backtest", []),
}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, help="a TOML problem file, or a table that sweep or backtest wrote")
    add("-o", "--output", type=Path, help="a .png, .svg or .pdf file; by default the input's name with .png, here")
    add("--kind", choices=_KINDS, help="what to draw; by default the first of these that suits the file")
    add("--order", type=float, nargs="+", metavar="Q", help="certificate: this order in place of the best one")
    add("--orders", type=float, nargs="+", metavar="Q", help="value: the orders at which to draw it")
    add("--players", nargs=2, metavar="NAME", help="responses: the two players, by default the first two")
    add("--x", metavar="NAME", help="sweep: the parameter on the horizontal axis")
    add("--y", metavar="NAME", help="sweep: the column to draw, by default the order")
    add("--encoding", help="the problem file's text encoding, if it cannot be told from the file")


def run(arguments: argparse.Namespace) -> None:
    from matplotlib.figure import Figure

    from nvmodels.plot.canvas import SIZE

    subject, what = _subject(arguments.file, arguments.encoding)
    output = arguments.output or Path(arguments.file.stem + ".png")
    ending = checks.choice("the ending of --output", output.suffix.lower().lstrip("."), _FORMATS)
    suited = [kind for kind, (_, source, _) in _KINDS.items() if source == what]
    kind = arguments.kind or ("value" if arguments.orders and "value" in suited else suited[0])
    if kind not in suited:
        raise nv.InputError(f"--kind {kind} does not suit {arguments.file}, which is {what}: use {' or '.join(suited)}")
    canvas = Figure(figsize=SIZE, layout="constrained")
    getattr(nv.plot, _KINDS[kind][0])(subject, ax=canvas.add_subplot(), **_options(arguments, kind))
    with replacing(output) as draft:
        canvas.savefig(draft, format=ending, dpi=150)
    print(f"wrote {output}")


def _subject(path: Path, encoding: str | None) -> tuple[Any, str]:
    """What the file holds, and what that is in words."""
    from nvmodels.plot.tables import study_table

    if path.suffix.lower() not in (".csv", ".tsv", ".xlsx"):
        problem = nv.load(path, encoding=encoding)
        return problem, "one decision" if isinstance(problem, nv.Problem) else "a game"
    try:
        table = study_table(path)
    except nv.InputError as error:
        raise nv.InputError(f"{error}. {_HINT}") from None
    for column, what in (("status", "a sweep"), ("method", "a backtest")):
        if column in table.columns:
            return table, what
    raise nv.InputError(f"{path} is not a table that sweep or backtest wrote. {_HINT}")


def _options(arguments: argparse.Namespace, kind: str) -> dict[str, Any]:
    options = {}
    for owner, (_, _, names) in _KINDS.items():
        for name in names:
            if (value := getattr(arguments, name)) is None:
                continue
            if owner != kind:
                raise nv.InputError(f"--{name} belongs to --kind {owner}, and this picture is of the kind {kind}")
            options[name] = value[0] if name == "order" and len(value) == 1 else value
    return options
