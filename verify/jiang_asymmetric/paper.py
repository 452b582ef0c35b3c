"""What is checked of Jiang, Netessine and Savin, Robust Newsvendor Competition under Asymmetric Information."""

from verify.exhibits import Figure, Table
from verify.jiang_asymmetric import claims_duopoly, claims_general

CITATION = "Jiang, Netessine and Savin, Robust Newsvendor Competition under Asymmetric Information"

CLAIMS = [*claims_general.CLAIMS, *claims_duopoly.CLAIMS]

NOT_COMPUTABLE = {
    "The online appendices, with Proposition 4": "They are not in the text that we worked from. The equivalence that "
    "the main text quotes from them is the claim ex-ante-equivalence.",
    "Section 2, the extension to uncertain spillover shares": "It is mentioned, but not stated.",
    "After Proposition 1, that the solution is not the one for uniform demand": "It names no instance. Table 2 of the "
    "authors' other paper has six, and they are checked there.",
    "After Proposition 3, that a shop earns less as Θ_1 rises": "The model has no law under which to measure profit. "
    "The claim hoarding-lowers-profit holds the shop's own order fixed, as the argument does. In equilibrium that "
    "order falls too, and under uniform demand the profit can then rise.",
    "After (11), high margins written as (p − c) ≫ p": "No positive cost meets this. The threshold itself is eq-11.",
}

EXHIBITS: list[Table | Figure] = []
