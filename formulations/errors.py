"""The three ways in which a program can fail to give an answer."""


class FormulationError(Exception):
    """A program gave no answer."""


class Infeasible(FormulationError):
    """No point satisfies the constraints."""


class Unbounded(FormulationError):
    """The objective has no finite optimum."""


class NotCertified(FormulationError):
    """The solver failed, or its answer did not survive recomputation."""
