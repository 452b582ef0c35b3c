"""The largest inputs that are accepted. Past a limit the input is refused before any work is done."""

from nvmodels.errors import InputError

LIMITS = {
    "bytes in a problem file": 64 * 2**20,
    "bytes in a history file": 512 * 2**20,
    "bytes in an unpacked workbook": 2**30,
    "rows": 10_000_000,
    "cells": 100_000_000,
    "products": 1_000_000,
    "moment constraints": 500,
    "sources": 500,
    "order quantities in a search for the best rival": 6,
    "demands in a table of all events": 16,
    "demands in a program with a row for each event": 12,
    "pairs of a sample and a demand level": 250_000,
    "players": 1_000_000,
    "sweep points": 1_000_000,
    "orders in a backtest": 20_000_000,
}


def within_limit(what: str, count: int) -> None:
    if count > LIMITS[what]:
        raise InputError(f"{count:,} {what} is past the limit of {LIMITS[what]:,}")
