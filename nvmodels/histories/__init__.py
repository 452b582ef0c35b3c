"""Histories of demand: reading them, and the sets and orders that follow from them."""
