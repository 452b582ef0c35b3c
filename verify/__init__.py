"""Closed forms from five papers, and claims of your own, held against solved programs."""

from verify.checker import assert_holds, check
from verify.claim import Claim, Erratum
from verify.coherence import SetVerdict, check_set
from verify.kinds import AtLeast, AtMost, Equal
from verify.monotonicity import Decreasing, Increasing
from verify.optimality import Equilibrium, Optimum
from verify.papers import catalogue
from verify.ranges import Choice, Log, Vector, Whole
from verify.readings import Certified
from verify.selection import load
from verify.verdict import Verdict

__all__ = [
    "AtLeast",
    "AtMost",
    "Certified",
    "Choice",
    "Claim",
    "Decreasing",
    "Equal",
    "Equilibrium",
    "Erratum",
    "Increasing",
    "Log",
    "Optimum",
    "SetVerdict",
    "Vector",
    "Verdict",
    "Whole",
    "assert_holds",
    "catalogue",
    "check",
    "check_set",
    "load",
]
