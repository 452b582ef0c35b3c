"""The page of errata, in Markdown, generated from the claims."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from verify.checker import check
from verify.claim import Claim, Erratum
from verify.papers import PAPERS, paper
from verify.verdict import assignments, written

_DIGITS = 5  # few enough to be the same on every machine
_NOISE = 1e-9  # a number below this is a solver's zero

_INTRODUCTION = """\
# Errata

These statements fail as they read in the texts that we worked from. Those texts are machine transcriptions, so a
misprint may not be the authors'. A *counterexample* is an instance that meets a statement's hypothesis and not its
conclusion. A *misprint* is a slip in the text, where the intended statement holds. `nvverify ID` checks any claim below,
and [the manual of verify](verify.md) says how. `nvverify --errata` prints this page, and solves each instance again."""


def errata_page(claims: Sequence[Claim]) -> str:
    blocks = [_INTRODUCTION]
    for name, group in groupby(claims, key=lambda claim: claim.paper):
        blocks += _paper(str(name), list(group))
    return "\n\n".join(blocks)


def _paper(name: str, claims: list[Claim]) -> Iterator[str]:
    source = paper(name) if name in PAPERS else None
    errata = [(claim, claim.erratum) for claim in claims if claim.erratum]
    yield f"## {_text(source.citation if source else name)}"
    yield f"Claims checked: {len(claims)}. Recorded as failing: {len(errata)}."
    for kind, heading in (("counterexample", "Counterexamples"), ("misprint", "Misprints")):
        if entries := [_entry(claim, erratum) for claim, erratum in errata if erratum.kind == kind]:
            yield from (f"### {heading}", *entries)
    if source and source.not_computable:
        yield "### Statements that cannot be computed"
        yield "\n".join(f"- **{_text(what)}**: {_text(why)}" for what, why in source.not_computable.items())


def _entry(claim: Claim, erratum: Erratum) -> str:
    verdict = check(claim, at=erratum.witness)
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
