"""Closed forms from five papers, held against solved programs."""
