"""Expectations under one law on the line, by adaptive quadrature with an estimate of the error."""

from formulations.integration.adaptive import Integral, Integrator
from formulations.integration.panels import Density, Lattice

__all__ = ["Density", "Integral", "Integrator", "Lattice"]
