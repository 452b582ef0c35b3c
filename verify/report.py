"""The report: one page of verdicts, tables and figures."""

import base64
import inspect
import io
import textwrap
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import nvmodels as nv
from verify.claim import Claim
from verify.exhibits import Figure, Table
from verify.markup import document, grid, save, tag
from verify.papers import PAPERS, paper
from verify.summary import Checked
from verify.verdict import EVIDENCE, STATUSES, Verdict, assignments, tally, written

_TITLE = "Claims held against solved programs"
_COLUMNS = 3  # panels in a row of a figure


def prepare_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise nv.InputError(f"--report needs a directory, and cannot make {folder}: {error.strerror}") from None


def write_report(
    folder: Path, claims: Sequence[Claim], verdicts: Sequence[Verdict], seed: int, spread: Callable[..., list[Any]]
) -> tuple[Path, list[str]]:
    """Write the page. Returns its path, and a message for each table or figure that could not be recomputed.

    A paper's tables and figures are included if all its claims are. `spread` maps a function over them.
    """
    groups: dict[str, Checked] = {}
    for claim, verdict in zip(claims, verdicts, strict=True):
        groups.setdefault(str(claim.paper), []).append((claim, verdict))
    whole = [name for name in groups if name in PAPERS and len(groups[name]) == len(paper(name).claims)]
    wanted = [(name, exhibit) for name in whole for exhibit in paper(name).exhibits]
    drawn = spread(_exhibit, [exhibit for _, exhibit in wanted], progress="tables and figures") if wanted else []
    sections = [
        _section(name, checked, [shown for (owner, _), (shown, _) in zip(wanted, drawn, strict=True) if owner == name])
        for name, checked in groups.items()
    ]
    opening = [tag("h1", _TITLE), tag("p", f"{tally(verdicts)} The seed was {seed}."), tag("p", EVIDENCE)]
    overview = [_overview(groups, {name for name, _ in wanted}), *_exceptions(claims, verdicts)]
    save(folder / "index.html", document(_TITLE, [*opening, *overview, *sections]))
    return folder / "index.html", [failure for _, failure in drawn if failure]


def _heading(name: str) -> str:
    return paper(name).citation if name in PAPERS else name


def _overview(groups: dict[str, Checked], illustrated: set[str]) -> Element:
    rows: list[list[Element | str]] = []
    for name, checked in groups.items():
        counts = [str(sum(verdict.status == status for _, verdict in checked)) for status in STATUSES]
        link = tag("a", "tables and figures", href=f"#{name}-recomputed") if name in illustrated else ""
        rows.append([tag("a", _heading(name), href=f"#{name}"), *counts, link])
    return grid(["source", *STATUSES, ""], rows)


def _exceptions(claims: Sequence[Claim], verdicts: Sequence[Verdict]) -> Iterator[Element]:
    """Links to the claims that do not simply hold."""
    links: dict[str, list[Element]] = {"Not as recorded": [], "Counterexamples": [], "Misprints": []}
    for claim, verdict in zip(claims, verdicts, strict=True):
        link = tag("li", tag("a", claim.id, href=f"#{claim.id}"))
        if verdict.status != verdict.recorded:
            links["Not as recorded"].append(link)
        elif claim.erratum:
            links[f"{claim.erratum.kind.capitalize()}s"].append(link)
    for heading, entries in links.items():
        if entries:
            yield from (tag("h3", heading), tag("ul", *entries, class_="columns"))


def _section(name: str, checked: Checked, exhibits: list[Element]) -> Element:
    parts = [tag("h2", _heading(name)), tag("h3", "Claims"), *(_claim(*pair) for pair in checked)]
    if exhibits:
        parts += [tag("h3", "Tables and figures, recomputed", id=f"{name}-recomputed"), *exhibits]
    if name in PAPERS and (reasons := paper(name).not_computable):
        entries = (tag("li", tag("strong", what), f": {why}") for what, why in reasons.items())
        parts += [tag("h3", "Statements that cannot be computed"), tag("ul", *entries)]
    return tag("section", *parts, id=name)


def _claim(claim: Claim, verdict: Verdict) -> Element:
    measured = f"{claim.kind._name}; {verdict.samples} samples; worst error {verdict._error}"
    branches = f"; branches: {assignments(verdict.branches)}" if verdict.branches else ""
    unexpected = verdict.status != verdict.recorded
    parts = [
        tag("h4", tag("span", verdict.status, class_=f"status {verdict.status}"), claim.id),
        tag("p", claim.statement) if claim.statement else _source(claim),
        tag("p", f"over {claim._ranges()}", class_="faint") if claim.over else None,
        tag("p", measured + branches, class_="faint"),
        tag("p", f"The recorded verdict is: {verdict.recorded}.", class_="unexpected") if unexpected else None,
    ]
    if facts := [part for name, fact in _facts(claim, verdict) for part in (tag("dt", name), tag("dd", fact))]:
        parts.append(tag("dl", *facts))
    if verdict.snippet:
        parts.append(tag("details", tag("summary", "To reproduce"), tag("pre", verdict.snippet)))
    return tag("article", *parts, id=claim.id)


def _facts(claim: Claim, verdict: Verdict) -> Iterator[tuple[str, Element | str]]:
    if erratum := claim.erratum:
        yield erratum.kind, erratum.note
    if verdict.counterexample:
        yield "fails at", assignments(verdict.counterexample, 17)
    if verdict.status == "refuted":
        yield from ((caption, written(value)) for caption, value in verdict.sides.items())
    if erratum and erratum.confirmed:
        yield "confirmed by", erratum.confirmed
    if erratum and erratum.repaired:
        yield "repaired as", tag("a", erratum.repaired, href=f"#{erratum.repaired}")
    if verdict.reason:
        yield "not judged", verdict.reason


def _source(claim: Claim) -> Element | None:
    """The formula's code, which stands in for a statement in words."""
    try:
        return tag("pre", textwrap.dedent(inspect.getsource(claim.formula or claim.program)).strip())
    except (OSError, TypeError):
        return None


def _exhibit(exhibit: Table | Figure) -> tuple[Element, str]:
    """A table or a figure, and why it could not be recomputed, if so."""
    failure = ""
    try:
        content = _table(exhibit) if isinstance(exhibit, Table) else _picture(exhibit)
    except (nv.InputError, nv.SolverError) as error:
        failure = f"{exhibit.title} could not be recomputed: {error}"
        content = tag("p", failure, class_="unexpected")
    note = tag("p", exhibit.note, class_="faint") if exhibit.note else None
    return tag("figure", tag("figcaption", exhibit.title), content, note), failure


def _table(table: Table) -> Element:
    rows = table.rows()
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    return grid(headings, ([written(row.get(heading, ""), 6) for heading in headings] for row in rows))


def _picture(figure: Figure) -> Element:
    import matplotlib.figure

    columns = 2 if figure.panels == 4 else min(figure.panels, _COLUMNS)
    rows = -(-figure.panels // columns)
    canvas = matplotlib.figure.Figure(figsize=(min(2.5 + 3.75 * columns, 11), 3.7 * rows), layout="constrained")
    figure.draw(*(canvas.add_subplot(rows, columns, place + 1) for place in range(figure.panels)))
    image = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "verify"}):  # the same picture gives the same bytes
        canvas.savefig(image, format="svg", metadata={"Date": None})
    return tag("img", src="data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode(), alt=figure.title)
