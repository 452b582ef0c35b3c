"""What is checked of "Robust Newsvendor Competition"."""

from verify.jiang_competition import (
    claims_absolute,
    claims_baseline,
    claims_duopoly,
    claims_ex_ante,
    claims_numerical,
    claims_relative,
)
from verify.jiang_competition.exhibits import EXHIBITS as EXHIBITS

CITATION = 'Jiang, Netessine and Savin, "Robust Newsvendor Competition"'

_SECTIONS = claims_baseline, claims_absolute, claims_duopoly, claims_relative, claims_ex_ante, claims_numerical
CLAIMS = [claim for section in _SECTIONS for claim in section.CLAIMS]

NOT_COMPUTABLE = {
    "Proposition 10(c), as it reads": "No instance meets (27): where its first part holds, the bound in its second is "
    'negative or undefined. The proof needs only one of the two, so prop-10c-repaired has "or" for "and".',
    "Proposition 10(b) for the root α⁺, read as a condition": "No instance is known to meet the condition: the "
    "equilibrium is unique, and prop-10b finds it at the other root.",
    "After Proposition 5, the order approaches B as N grows": "The shares must sum to at most 1, so o(N − 1) ≤ 1 and "
    "p̂ ≤ 2p − c. The limit lies outside the model.",
    "Section 7, that Abs-Reg is very close to Exp-Rev and some curves are nearly flat": "No bound is stated. The "
    "rankings are claims, and the figures are recomputed.",
    "The points plotted in Figures 1 to 6": "The text gives no numbers but those at B_2 = 30.",
    "Section 8, on regret with more than a range, and on centralised regret": "These are remarks on other models, with "
    "no formula or instance.",
}
