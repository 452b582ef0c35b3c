"""What is checked of Jiang, Netessine and Savin, Robust Newsvendor Competition."""

from verify.jiang_competition import (
    claims_absolute,
    claims_baseline,
    claims_duopoly,
    claims_ex_ante,
    claims_numerical,
    claims_relative,
)
from verify.jiang_competition.exhibits import EXHIBITS as EXHIBITS

CITATION = "Jiang, Netessine and Savin, Robust Newsvendor Competition"

_SECTIONS = claims_baseline, claims_absolute, claims_duopoly, claims_relative, claims_ex_ante, claims_numerical
CLAIMS = [claim for section in _SECTIONS for claim in section.CLAIMS]

NOT_COMPUTABLE = {
    "Proposition 10(c), as it reads": "No instance meets (27): where its first part holds, the bound in its second is "
    'negative or undefined. The proof needs only one of the two, so prop-10c-repaired has "or" for "and".',
    "Proposition 10(b) for the root α⁺": "Neither the paper nor we know an instance with α⁺ ≤ 0 and Q^α+ ≤ B, which "
    "the proof takes as its conditions. The claim prop-10b finds the equilibrium at the other root.",
    "After Proposition 5, the order approaches B as N grows": "The shares must sum to at most 1, so o(N − 1) ≤ 1 and "
    "p̂ ≤ 2p − c. The limit lies outside the model.",
    "Section 7, that Abs-Reg is very close to Exp-Rev and some curves are nearly flat": "No bound is stated. The "
    "rankings are claims, and the figures are recomputed.",
    "Figures 4 to 6, that each shop orders more under Abs-Reg and less under Rel-Reg": "It describes the figures in "
    "broad terms, and the paper's own orders at B_2 = 30 are exceptions. The claims are on the two shops' total.",
    "The points plotted in Figures 1 to 6": "The text gives no numbers but those at B_2 = 30.",
    "Section 8, on regret with more than a range, and on centralised regret": "These are remarks on other models, with "
    "no formula or instance.",
}
