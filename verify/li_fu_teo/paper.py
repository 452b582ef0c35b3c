"""What is checked of the paper."""

from verify.li_fu_teo.claims import (
    capacity,
    commonality,
    extended,
    known_law,
    moment,
    perfect,
    scarf,
    sourcing,
    statics,
)
from verify.li_fu_teo.figures import EXHIBITS

__all__ = ["CITATION", "CLAIMS", "EXHIBITS", "NOT_COMPUTABLE"]

CITATION = (
    "Li, Fu and Teo, Closed-Form Solutions for Distributionally Robust Inventory Management: "
    "Extended Reformulation using Zero-Sum Game"
)

CLAIMS = [
    *extended.family.claims,
    *moment.family.claims,
    *scarf.family.claims,
    *sourcing.family.claims,
    *capacity.family.claims,
    *sourcing.single.claims,
    *known_law.days.claims,
    *commonality.family.claims,
    *perfect.family.claims,
    *statics.family.claims,
    *known_law.stocks.claims,
    *known_law.figures.claims,
]

NOT_COMPUTABLE = {
    "Table 1 and Figure 2": "They list the three models and sketch the regions of Table 2, and hold no numbers.",
    "Lemma 1(b), that the root of (3.3) is negative": (
        "A negative number has no real power t unless t is whole. The law that the lemma gives is checked."
    ),
    "Lemmas 2 and 3, that the profit is concave": (
        "Every model is held as a minimum of affine pieces, so a program could not disagree. Its values are checked."
    ),
    "Remark 3": "It outlines a numerical method for unequal products, and states no result. nv.Assembly solves them.",
    "Section 5.2, on how β_b and β_d move with ρ": (
        "It is offered as an intuition, for no named law. The claims try a normal law, and β_d only for q₀ ≥ 2μ: below "
        "that it can fall."
    ),
    "Section 5.3, that the order of an own part falls with ρ in Figure 3": (
        "The text does not give the figure's prices. The claim own-order-falls has p ≤ 4c + 4c₀. Above that, the first "
        "term of (5.3) rises with ρ, as section 5.1 says, and near ρ = −1 so does the order."
    ),
    "Section 5.3, that robust and normal orders are close": "It gives no margin. Figures 4 to 7 show the two.",
    "Section 6.1": "Existence for general payoffs, and the second-order constraints, come with no model to solve.",
    "Section 6.3": "It proposes work on other ambiguity sets, and states no result.",
}
