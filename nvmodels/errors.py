"""The errors that users see."""

from collections.abc import Iterator
from contextlib import contextmanager

from formulations.errors import Infeasible, NotCertified, Unbounded


class InputError(ValueError):
    """The problem, as stated, is not valid or has no answer."""


class EmptyAmbiguitySet(InputError):
    """No distribution satisfies the stated facts."""


class UnboundedExpectation(InputError):
    """The set holds laws whose expected payoff falls without limit."""


class SolverError(RuntimeError):
    """An answer could not be certified, so none is given."""


@contextmanager
def translated() -> Iterator[None]:
    """Turn a program's failure that nothing nearer explained into an error for the user."""
    try:
        yield
    except Infeasible as error:
        raise InputError("no order satisfies all the limits and constraints on the order") from error
    except Unbounded as error:
        raise InputError(
            "the problem is unbounded: a larger order always does better, so give the order an upper limit"
        ) from error
    except NotCertified as error:
        raise SolverError(f"the answer could not be certified: {error}") from error
