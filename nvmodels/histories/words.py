"""What the words in a table's header and margins mean, in English and some other European languages."""

import re
import unicodedata
from collections.abc import Mapping
from itertools import islice
from typing import TypeVar

from nvmodels import checks
from nvmodels.errors import InputError

_Entry = TypeVar("_Entry")


def _phrases(text: str) -> tuple[str, ...]:
    return tuple(phrase.replace("_", " ") for phrase in text.split())


# Where a table has several names from one list, the earlier one wins.
DATES = _phrases("date dates datum fecha data dato timestamp datetime date_time ds")
PERIODS = _phrases(
    "year jahr annee ano quarter month monat mois mes week wk kw woche semaine semana period periode day tag jour dia "
    "time hour"
)
PRODUCTS = _phrases(
    "product product_name item item_name article artikel produkt produit producto produto prodotto articulo ingredient "
    "sku product_id product_code item_id item_code item_no artikelnummer unique_id material name"
)
QUANTITIES = _phrases(
    "demand quantity qty units units_sold quantity_sold qty_sold sold menge anzahl absatz nachfrage quantite cantidad "
    "quantita quantidade aantal count volume sales ventes ventas amount value y"
)
TERMS = {  # the names of the columns in a table of prices, and the argument of the model that each gives
    phrase: term
    for term, phrases in {
        "price": "price unit_price selling_price sale_price sales_price retail_price preis verkaufspreis prix precio",
        "cost": "cost unit_cost cost_price purchase_price purchase_cost kosten einkaufspreis cout coste costo",
        "salvage": "salvage salvage_value salvage_price restwert",
        "penalty": "penalty shortage_penalty shortage_cost",
        "processing": "processing processing_cost",
        "integer": "integer whole_units",
        "min_order": "min_order minimum_order",
        "max_order": "max_order maximum_order",
    }.items()
    for phrase in _phrases(phrases)
}
_CIRCUMSTANCES = _phrases(
    "# index idx row line record obs observation store shop branch location region customer filiale weekday dow "
    "wochentag day_of_week day_of_year day_of_month week_of_year weekend holiday promo promotion closed discount "
    "temperature temp weather rain wind clouds sunshine revenue umsatz profit margin zip ean upc gtin barcode invoice "
    "receipt ref reference note notes comment comments remark remarks"
)
_NOT_DEMAND = frozenset(DATES + PERIODS + PRODUCTS + _CIRCUMSTANCES)
_NOT_DEMAND_PATTERN = re.compile(
    r"(.* )?(id|no|nr|num|number|nummer|code|key|date|price|cost|preis)|(is|unnamed|id) .*"
)

_TOTAL = "(sub|grand )?totals?|totale|totaal|totaux|totales|(gesamt|zwischen)?summe|(ins)?gesamt|итого|合计|合計"
_SUMMARY = "sums?|somme|suma|summa|all|all products|overall|average|avg|mean|median|mittelwert|durchschnitt|moyenne"
_IS_TOTAL = re.compile(f"{_TOTAL}|{_SUMMARY}|total general|gesamtergebnis")
_MENTIONS_TOTAL = re.compile(rf"({_TOTAL}) .*|.* ({_TOTAL})")


def key(name: str) -> str:
    """A name without what does not tell products apart: letter case, spacing, accents' form, a full stop."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".")


def look_up(owner: str, noun: str, name: str, entries: Mapping[str, _Entry]) -> _Entry:
    """The entry under a name's `key`."""
    if key(name) not in entries:
        raise InputError(f"{owner} has no {noun} {checks.quote(name)}: {checks.suggestion(name, islice(entries, 50))}")
    return entries[key(name)]


def unaccented(text: str) -> str:
    if text.isascii():
        return text
    return "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))


def phrase(name: str) -> str:
    """A name as plain lower-case words, without a unit in brackets: "UnitsSold (kg)" is "units sold"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[(\[][^()\[\]]*[)\]]", " ", unaccented(name))
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold())) or name.strip()


def is_heading(name: str) -> bool:
    """Whether a cell is a usual name for the column of dates, products or quantities."""
    return phrase(name) in DATES + PERIODS + PRODUCTS + QUANTITIES


def is_not_demand(name: str) -> bool:
    words = phrase(name)
    return words in _NOT_DEMAND or bool(_NOT_DEMAND_PATTERN.fullmatch(words))


def is_total(name: str) -> bool:
    return bool(_IS_TOTAL.fullmatch(phrase(name)))


def mentions_total(name: str) -> bool:
    """Whether a label such as "March total" marks a sum."""
    return is_total(name) or bool(_MENTIONS_TOTAL.fullmatch(phrase(name)))
