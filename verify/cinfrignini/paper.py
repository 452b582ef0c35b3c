"""What is checked in the paper of Cinfrignini, Lorenzini and Petturiti."""

from verify.cinfrignini import claims_beliefs, claims_equilibria, claims_examples, claims_profits, claims_responses
from verify.cinfrignini.exhibits import EXHIBITS

__all__ = ["CITATION", "CLAIMS", "EXHIBITS", "NOT_COMPUTABLE"]

CITATION = (
    "Cinfrignini, Lorenzini and Petturiti, A two-player newsvendor game with competition on demand under ambiguity"
)
_PARTS = claims_beliefs, claims_profits, claims_responses, claims_equilibria, claims_examples
CLAIMS = [claim for part in _PARTS for claim in part.CLAIMS]
NOT_COMPUTABLE = {
    "Definition 1 and the axioms of Section 2": "They define a Nash equilibrium and a belief function.",
    "Remark 2": "It compares the model with Bayesian games, and states no result.",
    "Remark 4": "It restates Corollary 2, which has a claim.",
    "The comparisons in the proof of Proposition 3": "They are algebra between formulas, with no program on the other "
    "side. Their conclusion has a claim.",
}
