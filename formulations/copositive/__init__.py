"""Worst cases over the nonnegative laws of two outcomes whose means and covariance are known."""
