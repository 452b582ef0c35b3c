"""Dates as people spell them. A time is held as seconds since 1970 on the local clock."""

import math
import re
from datetime import datetime
from functools import cache
from typing import Any

import numpy as np

from formulations.arrays import Array
from nvmodels.histories.words import unaccented

DATE_ORDERS = ("day-first", "month-first", "year-first")
DAY = 86_400
Readings = tuple[float, float, float]  # a time under each of DATE_ORDERS, or NaN where there is none

_EPOCH = datetime(1970, 1, 1)
_MONTHS = (
    "jan january januar janner janv janvier ene enero gen gennaio januari janeiro",
    "feb february februar fev fevr fevrier febrero febbraio februari fevereiro",
    "mar march marz mrz mars marzo mrt maart marco",
    "apr april avr avril abr abril aprile",
    "may mai mayo mag maggio mei maio",
    "jun june juni juin junio giu giugno junho",
    "jul july juli juil juillet julio lug luglio julho",
    "aug august aout ago agosto augustus",
    "sep sept september septembre septiembre set settembre setembro",
    "oct october okt oktober octobre octubre ott ottobre out outubro",
    "nov november novembre noviembre novembro",
    "dec december dez dezember decembre dic diciembre dicembre dezembro",
)
_MONTH_NAME = re.compile(rf"(?<![a-z])({'|'.join(' '.join(_MONTHS).split())})(?![a-z])")
_PERIOD = re.compile(
    rf"{_MONTH_NAME.pattern}[-. \d]*|(?:\d{{4}}-?)?(?:week|wk|kw|day|month|period|[wdqt])?[-_ ]?\d{{1,4}}"
)
_WEEKDAY = r"(?:(?:mo|tu|we|th|fr|sa|su|di|mi|do|so|lu|me|je|ve)[a-z]{0,8}\.?,? )?"
_NUMERIC = re.compile(
    _WEEKDAY + r"(\d{1,4})(?:[-/.年] ?| )(\d{1,2})(?:[-/.月] ?| )(\d{1,4})[.日]?"
    r"(?:(?:,? |t)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?(?:z|utc|gmt)?(?:[-+]\d\d:?(?:\d\d)?)?)?",
    re.ASCII,
)
_MONTH_OR_QUARTER = re.compile(r"(?P<year>\d{4})(?:[-/m](?P<month>\d\d?)|[- ]?q(?P<quarter>[1-4]))", re.ASCII)
_YEAR_LAST = re.compile(r"^(q[1-4]|\d\d?)[-/ ](\d{4})$", re.ASCII)
_MONTH_AND_YEAR = re.compile(rf"{_MONTH_NAME.pattern}\W+(?:de )?\d{{4}}|\d{{4}}\W+{_MONTH_NAME.pattern}")
_SERIALS = (  # (least, most, seconds in one unit, the number of 1970): a spreadsheet's days, Unix seconds and ms
    (20_000, 80_000, DAY, 25_569),
    (1e8, 1e10, 1, 0),
    (1e11, 1e13, 1e-3, 0),
)


def seconds(moment: datetime) -> float:
    return (moment.replace(tzinfo=None) - _EPOCH).total_seconds()


def read_date(text: str) -> Readings | None:
    """What a text means as a date with a year, if it is one."""
    if not 6 <= len(text) <= 60:
        return None
    try:
        return (seconds(datetime.fromisoformat(text)),) * 3
    except ValueError:
        plain = unaccented(text).lower()
    if found := _NUMERIC.fullmatch(plain):
        readings = _numeric(*found.groups())
    elif found := _MONTH_OR_QUARTER.fullmatch(_YEAR_LAST.sub(r"\2-\1", plain)):
        readings = (_time(found["year"], found["month"] or 3 * int(found["quarter"]) - 2, 1),) * 3
    else:
        readings = (_with_month_name(plain),) * 3
    return None if all(map(math.isnan, readings)) else readings


def names_a_period(text: str) -> bool:
    """Whether a heading is one such as "Jan", "Feb 24", "Week 3" or "2021"."""
    return bool(_PERIOD.fullmatch(unaccented(text).lower()))


def names_a_month(text: str) -> bool:
    """Whether a date has no day, as "2024-03", "Q1 2024" and "March 2024" have none."""
    plain = unaccented(text).lower()
    return bool(_MONTH_OR_QUARTER.fullmatch(_YEAR_LAST.sub(r"\2-\1", plain)) or _MONTH_AND_YEAR.fullmatch(plain))


def number_as_date(number: float) -> float:
    """The time that a number in a column of dates stands for, such as 20240131 or 45322; NaN if none."""
    if 1e7 <= number < 1e8:
        return _time(str(int(number) // 10_000), int(number) // 100 % 100, int(number) % 100)
    return next(((number - zero) * unit for least, most, unit, zero in _SERIALS if least <= number < most), math.nan)


def likely_order(times: Array) -> int | None:
    """Which column of `times` to take, if that is safe. Each is one reading of the same dates, in the file's order.

    Readings that leave the file sorted are preferred. Those that remain must put the dates in the same order, and
    then the most evenly spaced one is taken.
    """
    steps = np.diff(times, axis=0)
    in_order = (steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)
    choices = np.flatnonzero(in_order) if in_order.any() else np.arange(times.shape[1])
    ranks = np.argsort(times[:, choices], axis=0, kind="stable")
    if (ranks != ranks[:, :1]).any():
        return None
    return int(choices[np.diff(np.sort(times[:, choices], axis=0), axis=0).max(axis=0, initial=0).argmin()])


def _numeric(first: str, second: str, third: str, hour: str, minute: str, second_hand: str, half: str) -> Readings:
    hours = int(hour or 0) % 12 + 12 * (half == "pm") if half else int(hour or 0)
    clock = 3600 * hours + 60 * int(minute or 0) + int(second_hand or 0)
    if len(first) == 4:
        return (_time(first, second, third) + clock,) * 3
    return _time(third, second, first) + clock, _time(third, first, second) + clock, _time(first, second, third) + clock


def _time(year: str, month: Any, day: Any) -> float:
    if len(year) not in (2, 4):
        return math.nan
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return seconds(datetime(century + int(year), int(month), int(day)))
    except ValueError:
        return math.nan


def _with_month_name(text: str) -> float:
    if not (_MONTH_NAME.search(text) and re.search(r"\d", text)):
        return math.nan
    try:
        moment = _parser().parse(re.sub("^" + _WEEKDAY, "", text), default=datetime(4, 1, 1), ignoretz=True)
    except (ValueError, ArithmeticError):
        return math.nan
    return seconds(moment) if moment.year > 1000 else math.nan


@cache
def _parser() -> Any:
    from dateutil.parser import parser, parserinfo

    words = {"MONTHS": [tuple(names.split()) for names in _MONTHS], "JUMP": [*parserinfo.JUMP, "de", "er"]}
    return parser(type("Words", (parserinfo,), words)(dayfirst=True))
