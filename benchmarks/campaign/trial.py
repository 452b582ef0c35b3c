"""One problem, from its number to its verdict."""

import time
from typing import NamedTuple

import numpy as np

import nvmodels as nv
from benchmarks.campaign.cases import Case
from benchmarks.campaign.families import draw
from benchmarks.campaign.judge.decisions import Wrong
from benchmarks.campaign.source import PATIENCE, OutOfTime, run_within

VERDICTS = CERTIFIED, RIGHTLY_REFUSED, WRONGLY_REFUSED, SOLVER_ERROR, TOO_SLOW, WRONG = (
    "certified",
    "rightly refused",
    "wrongly refused",
    "SolverError",
    "too slow",
    "wrong",
)
UNSEARCHED = "no law that the search found passed the check"


class Trial(NamedTuple):
    number: int
    family: str
    verdict: str
    reason: str
    seconds: float

    @property
    def failed(self) -> bool:
        return self.verdict not in (CERTIFIED, RIGHTLY_REFUSED)


def attempt(family: str, seed: int, number: int) -> Trial:
    start = time.process_time()
    verdict, reason = verdict_on(draw(family, seed, number))
    return Trial(number, family, verdict, reason, time.process_time() - start)


def verdict_on(case: Case, patience: float = PATIENCE) -> tuple[str, str]:
    """Any other exception counts as a wrong answer, and so does one that the judge itself raises."""
    try:
        try:
            result = run_within(case.text, patience)
        except nv.InputError as error:
            return RIGHTLY_REFUSED if _is_excused(case) else WRONGLY_REFUSED, str(error)
        with np.errstate(all="ignore"):
            return CERTIFIED, "" if case.judge(result) else UNSEARCHED
    except nv.SolverError as error:
        return SOLVER_ERROR, str(error)
    except OutOfTime:
        return TOO_SLOW, f"no answer in {patience:g} CPU seconds"
    except Wrong as error:
        return WRONG, str(error)
    except Exception as error:
        return WRONG, f"{type(error).__name__}: {error}"


def _is_excused(case: Case) -> bool:
    try:
        return case.excused()
    except nv.InputError:  # the set itself is refused
        return False
