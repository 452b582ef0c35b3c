"""Definitions and brute force in NumPy and SciPy. Nothing here imports nvmodels: it sees only public results."""
