"""Criteria: how an order is judged against a set of laws."""
