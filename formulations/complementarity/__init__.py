"""Complementarity systems: Newton's method for any of them, and a mixed-integer form for the linear ones."""
