"""What holds of every paper's package. `-k shen` selects one paper."""

import cProfile
import importlib
import inspect
from functools import cache
from pathlib import Path

import pytest

import verify
from verify.arguments import call
from verify.pages import pages
from verify.papers import PAPERS, paper

CLAIMS = verify.catalogue()
SHARE = 1e-3


@cache
def quick_verdict(name):
    return verify.check(CLAIMS[name], samples=min(CLAIMS[name].samples, 5), seed=1)


def perturbed_verdicts(name):
    """The cheapest first. Both directions are tried, since an order may tie with its neighbours on one side."""
    claim = CLAIMS[name]
    moved = [claim.kind._perturbed(claim, share) for share in (SHARE, -SHARE)]
    yield from (verify.check(each, at=quick_verdict(name).worst_point) for each in moved)
    yield from (verify.check(each) for each in moved)


def can_be_perturbed(claim):
    return claim.recorded == "holds" and claim.kind._perturbed(claim, SHARE) is not None


@pytest.mark.parametrize("name", CLAIMS)
def test_the_verdict_is_the_recorded_one(name):
    verdict = quick_verdict(name)
    assert (verdict.status, verdict.reason) == (CLAIMS[name].recorded, ""), str(verdict)


@pytest.mark.parametrize("name", [name for name, claim in CLAIMS.items() if can_be_perturbed(claim)])
def test_a_formula_that_is_off_by_a_thousandth_is_refuted(name):
    assert any(verdict.status == "refuted" for verdict in perturbed_verdicts(name))


@pytest.mark.parametrize("name", [name for name, claim in CLAIMS.items() if claim.erratum])
def test_an_erratum_has_a_witness_a_second_method_and_a_repair(name):
    erratum = CLAIMS[name].erratum
    assert erratum.witness is not None or not CLAIMS[name].over
    assert erratum.confirmed
    assert CLAIMS[erratum.repaired].recorded == "holds"


@pytest.mark.parametrize("name", PAPERS)
def test_a_paper_states_its_claims_and_documents_its_closed_forms(name):
    assert [claim.id for claim in CLAIMS.values() if claim.paper == name and not claim.statement] == []
    package = importlib.import_module(f"verify.{name}")
    assert package.__all__
    assert [form for form in package.__all__ if not getattr(package, form).__doc__] == []


@pytest.mark.parametrize("name", PAPERS)
def test_each_closed_form_enters_the_formula_of_some_claim(name):
    points = {claim: quick_verdict(claim.id).worst_point for claim in paper(name).claims if claim.formula}
    with cProfile.Profile() as profile:
        for claim, point in points.items():
            call(claim.formula, claim._point("point", point))
    package, called = importlib.import_module(f"verify.{name}"), {entry.code for entry in profile.getstats()}
    forms = {form: inspect.unwrap(getattr(package, form)) for form in package.__all__}
    assert [form for form, each in forms.items() if inspect.isfunction(each) and each.__code__ not in called] == []


def test_the_catalogue_covers_the_five_papers():
    assert {"li_fu_teo", "jiang_competition", "jiang_asymmetric", "cinfrignini", "shen"} <= set(PAPERS)
    assert len(CLAIMS) >= 70


def test_the_generated_pages_are_current():
    generated = pages(Path(__file__).parents[2] / "docs")
    stale = [path.name for path, text in generated.items() if path.read_text("utf-8") != text]
    assert stale == [], "run: python -m verify.pages"
