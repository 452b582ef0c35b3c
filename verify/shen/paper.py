"""What is checked in the paper of Shen, Xie and Li. It has no table and no figure."""

from verify.exhibits import Figure, Table
from verify.shen import claims_aversion, claims_competition, claims_model, claims_wealth

CITATION = "Shen, Xie and Li, The risk-averse newsvendor game with competition on demand"
CLAIMS = [*claims_model.CLAIMS, *claims_aversion.CLAIMS, *claims_wealth.CLAIMS, *claims_competition.CLAIMS]
EXHIBITS: list[Table | Figure] = []
NOT_COMPUTABLE = {
    "Assumptions 1 and 2": "They are hypotheses. The claims try the exponential, log and power utilities, which meet "
    "both, and so say nothing of other utilities.",
    "Theorem 2.3 for ln z and z^α with little wealth": "These utilities have no value below 0, so an order is at most "
    "z₀/w, and equation 4 may have no root up to there. The paper supposes that no bound on the orders binds.",
    "The bounds on B, G, H and the derivatives of A in the proofs": "They concern auxiliary functions, away from any "
    "equilibrium. Their conclusions have claims.",
    "Which effect is called the more significant, in Section 3.3": "It is a reading of Q* − Q_c, "
    "whose sign has a claim. "
    "For n < n_c that section names competition and the conclusion names risk aversion, which agrees with the sign.",
    "The remarks on the supplier": "The model gives the supplier no profit.",
}
