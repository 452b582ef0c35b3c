"""What is checked of "Robust Newsvendor Competition under Asymmetric Information"."""

from verify.exhibits import Figure, Table
from verify.jiang_asymmetric import claims_duopoly, claims_general

CITATION = 'Jiang, Netessine and Savin, "Robust Newsvendor Competition under Asymmetric Information"'

CLAIMS = [*claims_general.CLAIMS, *claims_duopoly.CLAIMS]

NOT_COMPUTABLE = {
    "The online appendices, with Proposition 4": "They are not in the text that we worked from. The equivalence that "
    "the main text quotes from them is the claim ex-ante-equivalence.",
    "Section 2, the extension to uncertain spillover shares": "It is mentioned, but not stated.",
    "After Proposition 1, that the solution is not the one for uniform demand": "It names no instance. Table 2 of the "
    "authors' other paper has six, and they are checked there.",
    "After (11), high margins written as (p − c) ≫ p": "No positive cost meets this. The threshold itself is eq-11.",
}

EXHIBITS: list[Table | Figure] = []
