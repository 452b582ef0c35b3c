"""Expectations and best decisions under a normal law of two outcomes."""
