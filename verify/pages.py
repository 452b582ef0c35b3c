"""The parts of the manual that are generated from the claims. `python -m verify.pages` rewrites them in docs/."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import nvmodels as nv
from verify.checker import check
from verify.claim import ERRATA, Claim, Erratum
from verify.papers import PAPERS, catalogue, paper
from verify.verdict import assignments, written

_DIGITS = 5  # few enough to be the same on every machine
_NOISE = 1e-9  # a number below this is a solver's zero

_MARK = "<!-- The rest of this page is generated: python -m verify.pages -->"
_INTRODUCTION = """\
# Errata

These statements fail as they read in the texts that we worked from. Those texts are machine transcriptions, some of
working papers, so a misprint may not be the authors', and a later version may differ. The statements are in our words.

A *counterexample* is an instance that meets a statement's hypothesis and the paper's standing assumptions, and not the
conclusion. A *misprint* is a slip in the text, where the intended statement holds. Where a text allows a reading that
holds, that reading is the one checked, and it is not listed here.

`nvverify ID` checks any claim below: see [verify](verify.md). `nvverify --errata` prints this page, and solves each
instance again."""


def pages(folder: Path) -> dict[Path, str]:
    """What the generated pages of the manual in `folder` should hold."""
    written_part = (folder / "verify.md").read_text("utf-8").partition(_MARK)[0]
    return {
        folder / "errata.md": errata_page(list(catalogue().values())) + "\n",
        folder / "verify.md": written_part + "\n\n".join([_MARK, *_coverage()]) + "\n",
    }


def _coverage() -> Iterator[str]:
    rows = ["| package | paper | claims | counterexamples | misprints |", "| --- | --- | ---: | ---: | ---: |"]
    for each in map(paper, PAPERS):
        kinds = [claim.erratum.kind for claim in each.claims if claim.erratum]
        counts = " | ".join(map(str, [len(each.claims), *map(kinds.count, ERRATA)]))
        rows.append(f"| `verify.{each.name}` | {_text(each.citation)} | {counts} |")
    yield from ("## The papers", "\n".join(rows), "## Statements that cannot be computed")
    for each in map(paper, PAPERS):
        if reasons := [f"- **{_text(what)}:** {_text(why)}" for what, why in each.not_computable.items()]:
            yield from (f"In `{each.name}`:", "\n".join(reasons))


def errata_page(claims: Sequence[Claim]) -> str:
    blocks = [_INTRODUCTION]
    for name, group in groupby(claims, key=lambda claim: claim.paper):
        blocks += _paper(str(name), list(group))
    return "\n\n".join(blocks)


def _paper(name: str, claims: list[Claim]) -> Iterator[str]:
    errata = [(claim, claim.erratum) for claim in claims if claim.erratum]
    yield f"## {_text(paper(name).citation if name in PAPERS else name)}"
    yield f"Claims checked: {len(claims)}. Recorded as failing: {len(errata)}."
    for kind, heading in (("counterexample", "Counterexamples"), ("misprint", "Misprints")):
        if entries := [_entry(claim, erratum) for claim, erratum in errata if erratum.kind == kind]:
            yield from (f"### {heading}", *entries)


def _entry(claim: Claim, erratum: Erratum) -> str:
    verdict = check(claim, at=erratum.witness)
    if verdict.status != "refuted":
        raise nv.SolverError(f"an erratum could not be confirmed. {verdict}")
    facts = {
        "What goes wrong": _text(erratum.note),
        "Instance": _text(assignments(verdict.counterexample or {}, 17)),
        "There": _text("; ".join(f"{name}: {_rounded(value)}" for name, value in verdict.sides.items())),
        "Confirmed by": _text(erratum.confirmed),
        "Repaired as": f"`{erratum.repaired}`" if erratum.repaired else "",
    }
    points = "\n".join(f"- **{name}:** {fact}" for name, fact in facts.items() if fact)
    return "\n\n".join(filter(None, [f"#### `{claim.id}`", _text(claim.statement), points]))


def _rounded(value: object) -> str:
    if isinstance(value, list):
        return "(" + ", ".join(map(_rounded, value)) + ")"
    return "0" if isinstance(value, float) and abs(value) < _NOISE else written(value, _DIGITS)


def _text(words: str) -> str:
    """Words on one line, with nothing that Markdown would take for markup."""
    escaped = re.sub(r"[\\`*]|(?<![^\W_])_|_(?![^\W_])|\](?=[(\[])", r"\\\g<0>", " ".join(words.split()))
    return re.sub(r"<(?=[A-Za-z/!?])", "&lt;", escaped)


if __name__ == "__main__":
    for path, text in pages(Path("docs")).items():
        path.write_text(text, "utf-8", newline="\n")
