"""One HTML page of verdicts, tables and figures. It is built as a tree of elements, so text always stays text."""

import base64
import inspect
import io
import os
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, tostring

import nvmodels as nv
from verify.claim import Claim
from verify.exhibits import Figure, Table
from verify.papers import PAPERS, paper
from verify.summary import Checked
from verify.verdict import EVIDENCE, STATUSES, Verdict, assignments, tally, written

_TITLE = "Claims held against solved programs"
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"  # no script runs, and nothing is fetched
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
    opening = [_tag("h1", _TITLE), _tag("p", f"{tally(verdicts)} The seed was {seed}."), _tag("p", EVIDENCE)]
    _save(folder / "index.html", _page([*opening, _overview(groups), *sections]))
    return folder / "index.html", [failure for _, failure in drawn if failure]


def _tag(name: str, /, *children: Element | str | None, **attributes: str) -> Element:
    element = Element(name, {key.rstrip("_").replace("_", "-"): value for key, value in attributes.items()})
    for child in children:
        if isinstance(child, Element):
            element.append(child)
        elif child and len(element):
            element[-1].tail = (element[-1].tail or "") + child
        elif child:
            element.text = (element.text or "") + child
    return element


def _page(body: list[Element]) -> str:
    head = [
        _tag("meta", charset="utf-8"),
        _tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        _tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        _tag("title", _TITLE),
        _tag("style", files("verify").joinpath("report.css").read_text("utf-8")),
    ]
    page = _tag("html", _tag("head", *head), _tag("body", *body), lang="en")
    return "<!doctype html>\n" + tostring(page, encoding="unicode", method="html") + "\n"


def _save(path: Path, page: str) -> None:
    """A page that is only half written never replaces a good one."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_text(page, "utf-8", errors="backslashreplace")
        draft.replace(path)
    except OSError as error:
        raise nv.InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)


def _heading(name: str) -> str:
    return paper(name).citation if name in PAPERS else name


def _grid(headings: Iterable[str], rows: Iterable[Iterable[Element | str]]) -> Element:
    lines = [_tag("tr", *(_tag("td", cell) for cell in row)) for row in rows]
    head = _tag("thead", _tag("tr", *(_tag("th", heading) for heading in headings)))
    return _tag("div", _tag("table", head, _tag("tbody", *lines)), class_="scroll")


def _overview(groups: dict[str, Checked]) -> Element:
    rows: list[list[Element | str]] = []
    for name, checked in groups.items():
        counts = [str(sum(verdict.status == status for _, verdict in checked)) for status in STATUSES]
        rows.append([_tag("a", _heading(name), href=f"#{name}"), *counts])
    return _grid(["source", *STATUSES], rows)


def _section(name: str, checked: Checked, exhibits: list[Element]) -> Element:
    parts = [_tag("h2", _heading(name)), _tag("h3", "Claims"), *(_claim(*pair) for pair in checked)]
    if exhibits:
        parts += [_tag("h3", "Tables and figures, recomputed"), *exhibits]
    if name in PAPERS and (reasons := paper(name).not_computable):
        entries = (_tag("li", _tag("strong", what), f": {why}") for what, why in reasons.items())
        parts += [_tag("h3", "Statements that cannot be computed"), _tag("ul", *entries)]
    return _tag("section", *parts, id=name)


def _claim(claim: Claim, verdict: Verdict) -> Element:
    measured = f"{claim.kind._name}; {verdict.samples} samples; worst error {verdict._error}"
    branches = f"; branches: {assignments(verdict.branches)}" if verdict.branches else ""
    unexpected = verdict.status != verdict.recorded
    parts = [
        _tag("h4", _tag("span", verdict.status, class_=f"status {verdict.status}"), claim.id),
        _tag("p", claim.statement) if claim.statement else _source(claim),
        _tag("p", f"over {claim._ranges()}", class_="faint") if claim.over else None,
        _tag("p", measured + branches, class_="faint"),
        _tag("p", f"The recorded verdict is: {verdict.recorded}.", class_="unexpected") if unexpected else None,
    ]
    if facts := [part for name, fact in _facts(claim, verdict) for part in (_tag("dt", name), _tag("dd", fact))]:
        parts.append(_tag("dl", *facts))
    if verdict.snippet:
        parts.append(_tag("details", _tag("summary", "To reproduce"), _tag("pre", verdict.snippet)))
    return _tag("article", *parts, id=claim.id)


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
        yield "repaired as", _tag("a", erratum.repaired, href=f"#{erratum.repaired}")
    if verdict.reason:
        yield "not judged", verdict.reason


def _source(claim: Claim) -> Element | None:
    """The formula's code, which stands in for a statement in words."""
    try:
        return _tag("pre", textwrap.dedent(inspect.getsource(claim.formula or claim.program)).strip())
    except (OSError, TypeError):
        return None


def _exhibit(exhibit: Table | Figure) -> tuple[Element, str]:
    """A table or a figure, and why it could not be recomputed, if so."""
    failure = ""
    try:
        content = _table(exhibit) if isinstance(exhibit, Table) else _picture(exhibit)
    except (nv.InputError, nv.SolverError) as error:
        failure = f"{exhibit.title} could not be recomputed: {error}"
        content = _tag("p", failure, class_="unexpected")
    note = _tag("p", exhibit.note, class_="faint") if exhibit.note else None
    return _tag("figure", _tag("figcaption", exhibit.title), content, note), failure


def _table(table: Table) -> Element:
    rows = table.rows()
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    return _grid(headings, ([written(row.get(heading, ""), 6) for heading in headings] for row in rows))


def _picture(figure: Figure) -> Element:
    import matplotlib.figure

    columns = 2 if figure.panels == 4 else min(figure.panels, _COLUMNS)
    rows = -(-figure.panels // columns)
    canvas = matplotlib.figure.Figure(figsize=(min(2.5 + 3.75 * columns, 11), 3.7 * rows), layout="constrained")
    figure.draw(*(canvas.add_subplot(rows, columns, place + 1) for place in range(figure.panels)))
    image = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "verify"}):  # the same picture gives the same bytes
        canvas.savefig(image, format="svg", metadata={"Date": None})
    return _tag("img", src="data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode(), alt=figure.title)
