"""The papers. Each has a package of closed forms, whose module `paper` lists what is checked."""

import importlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import nvmodels as nv
from verify.claim import Claim
from verify.exhibits import Figure, Table

PAPERS = tuple(sorted(module.parent.name for module in Path(__file__).parent.glob("*/paper.py")))
SAMPLES = 24  # for a claim of the catalogue that does not state its own number


@dataclass(frozen=True)
class Paper:
    """`not_computable` gives the reason for each statement that has no claim."""

    name: str
    citation: str
    claims: Sequence[Claim]
    not_computable: Mapping[str, str]
    exhibits: Sequence[Table | Figure]


@cache
def paper(name: str) -> Paper:
    module = importlib.import_module(f"verify.{name}.paper")
    claims = [_filed(claim, name) for claim in module.CLAIMS]
    return Paper(name, module.CITATION, claims, module.NOT_COMPUTABLE, module.EXHIBITS)


def catalogue() -> dict[str, Claim]:
    """Every claim of the papers, by its id: the paper's name, a slash, and the statement's."""
    return by_id(claim for name in PAPERS for claim in paper(name).claims)


def by_id(claims: Iterable[Claim]) -> dict[str, Claim]:
    found: dict[str, Claim] = {}
    for claim in claims:
        if found.setdefault(claim.id, claim) is not claim:
            raise nv.InputError(f"two claims have the id '{claim.id}': each needs its own")
    return found


def _filed(claim: Claim, name: str) -> Claim:
    erratum = claim.erratum
    if erratum and erratum.repaired:
        erratum = replace(erratum, repaired=f"{name}/{erratum.repaired}")
    return replace(claim, id=f"{name}/{claim.id}", paper=name, erratum=erratum, samples=claim.samples or SAMPLES)
