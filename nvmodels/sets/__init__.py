"""Ambiguity sets: what is known about demand."""
