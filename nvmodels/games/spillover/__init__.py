"""Spillover games: a share of each shop's unmet demand goes to its rivals."""
