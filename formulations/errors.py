"""The ways in which a program can fail to give an answer."""


class FormulationError(Exception):
    """A program gave no answer."""


class Infeasible(FormulationError):
    """No point satisfies the constraints."""


class Unbounded(FormulationError):
    """The objective has no finite optimum."""


class NotCertified(FormulationError):
    """The solver failed, or its answer did not survive recomputation."""


class NoLaw(FormulationError):
    """No law meets the conditions."""


class UnboundedPayoff(FormulationError):
    """Some laws that meet the conditions have an expected payoff that falls without limit."""


class Undefined(FormulationError):
    """A function gave no number at a point of the support."""

    def __init__(self, function: object, point: float) -> None:
        super().__init__(function, point)
        self.function, self.point = function, point


class Unsupported(FormulationError):
    """A user changed a program in a way for which there is no certificate."""
