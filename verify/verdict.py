"""What a check found."""

import html
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

STATUSES = ("holds", "refuted", "undecided")
EVIDENCE = '"holds" is evidence, not proof: it says that no point that was tried refutes the claim.'


@dataclass(frozen=True)
class Verdict:
    """The outcome of a check. It is true only if the claim holds, so `assert verify.check(claim)` is a test.

    Attributes:
        id: the claim's name.
        paper: where the claim comes from.
        status: "holds", "refuted" or "undecided".
        recorded: the status that was expected.
        samples: how many sampled points met the hypothesis and were judged.
        searched: how many more were judged in the search for the largest error and in rounding a counterexample.
        worst_error: the largest relative error beyond the certified one, or None if no point was judged.
        worst_point: the parameters at which that error was found.
        counterexample: the parameters of a refutation, in round numbers where those also refute.
        sides: what each side gives at the counterexample, or else at the point with the largest error.
        branches: how many samples fell in each branch of the formula.
        reason: why points could not be judged, if any could not.
        snippet: code that reproduces the counterexample.
    """

    id: str
    paper: str | None
    status: str
    recorded: str
    samples: int
    searched: int
    worst_error: float | None
    worst_point: dict[str, Any] | None
    counterexample: dict[str, Any] | None
    sides: dict[str, Any] = field(default_factory=dict)
    branches: dict[str, int] = field(default_factory=dict)
    reason: str = ""
    snippet: str = ""

    def __bool__(self) -> bool:
        return self.status == "holds"

    def to_dict(self) -> dict[str, Any]:
        """The verdict as `nvverify --json` prints it."""
        return {entry.name: _strict(getattr(self, entry.name)) for entry in fields(self)}

    def __str__(self) -> str:
        rows = [("samples", f"{self.samples}, and {self.searched} more in the search")]
        rows += [("branches", assignments(self.branches))] * bool(self.branches)
        rows += [("worst error", self._error)]
        if self.counterexample:
            rows.append(("counterexample", assignments(self.counterexample, 17)))
        elif self.worst_point:
            rows.append(("worst point", assignments(self.worst_point)))
        rows += [(caption, written(value)) for caption, value in self.sides.items()]
        rows += [("not judged", self.reason)] * bool(self.reason)
        rows += [("to reproduce", self.snippet.replace("\n", "; "))] * bool(self.snippet)
        width = max(len(caption) for caption, _ in rows)
        heading = f"{self.id}: {self.status}" + " (evidence, not proof)" * bool(self)
        return "\n".join([heading, *(f"  {caption:<{width}}  {text}" for caption, text in rows)])

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"

    @property
    def _error(self) -> str:
        return "none" if self.worst_error is None else f"{self.worst_error:.2g}"


def tally(verdicts: Sequence[Verdict]) -> str:
    """The verdicts of a run, counted in a sentence or two."""
    counts = ", ".join(f"{status} {sum(verdict.status == status for verdict in verdicts)}" for status in STATUSES)
    unexpected = sum(verdict.status != verdict.recorded for verdict in verdicts)
    outcome = f"Not as recorded: {unexpected}." if unexpected else "Each verdict is the recorded one."
    return f"Claims checked: {len(verdicts)} ({counts}). {outcome}"


def listed(values: Mapping[str, Any]) -> dict[str, Any]:
    """The same values, with lists and Python's numbers in place of NumPy's."""
    return {name: each.tolist() if isinstance(each, np.ndarray | np.generic) else each for name, each in values.items()}


def written(value: Any, digits: int = 8) -> str:
    """A value for a person to read. At 17 digits a number is written exactly, and as briefly as that allows."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return "(" + ", ".join(written(entry, digits) for entry in value) + ")"
    if isinstance(value, float | np.floating):
        return repr(float(f"{value + 0.0:.{digits}g}")).removesuffix(".0")
    return str(value)


def assignments(values: Mapping[str, Any], digits: int = 8) -> str:
    return ", ".join(f"{name} = {written(value, digits)}" for name, value in values.items())


def _strict(value: Any) -> Any:
    """A value in the types of strict JSON."""
    if isinstance(value, dict):
        return {name: _strict(entry) for name, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(entry) for entry in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, str | int | None) else repr(value)
