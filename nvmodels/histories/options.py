"""The options that settle how a table is read. Python, problem files and the commands share their names."""

from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields
from typing import Any, ClassVar, Self

from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.histories.dates import DATE_ORDERS


def _option(text: str, default: Any = None, **parsing: Any) -> Any:
    """A field whose metadata is what `argparse` needs to offer it."""
    return field(default=default, metadata={"help": text, **parsing})


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """How the cells of a table are found and spelt. What is None is told from the table."""

    flag_prefix: ClassVar[str] = "--"
    label: ClassVar[str] = "the reading of a history"

    sheet: str | None = _option("the sheet of a workbook", metavar="NAME")
    encoding: str | None = _option("the text encoding, such as cp1251", metavar="NAME")
    separator: str | None = _option("the character between cells, or the word tab", metavar="CHARACTER")
    header_row: int | None = _option("the row that names the columns, or 0 for none", type=int, metavar="ROW")
    decimal: str | None = _option("the decimal mark", choices=("point", "comma"))

    def __post_init__(self) -> None:
        checks.settle(
            self,
            separator="\t" if self.separator in ("tab", "\\t") else self.separator,
            decimal="point" if self.decimal == "." else "comma" if self.decimal == "," else self.decimal,
        )
        for entry in fields(self):
            if (value := getattr(self, entry.name)) is not entry.default:
                checks.settle(self, **{entry.name: _checked(entry, value)})
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n\0'):
            raise InputError(f"separator = {checks.quote(self.separator)} must be one character, such as ; or tab")

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        return cls(**checks.keys(cls.label, given, [], cls.names()))

    @classmethod
    def names(cls) -> list[str]:
        return [entry.name for entry in fields(cls)]

    @classmethod
    def flag(cls, name: str) -> str:
        return cls.flag_prefix + name.replace("_", "-")

    @classmethod
    def cite(cls, name: str, value: str = "") -> str:
        """An option as a message names it, for the command and for Python or a file."""
        return f"{cls.flag(name)} {value} ({name}='{value}')" if value else f"{cls.flag(name)} ({name}=)"


@dataclass(frozen=True, kw_only=True)
class PriceOptions(TableOptions):
    """How a table of prices is read."""

    flag_prefix = "--prices-"
    label = "prices_options"


@dataclass(frozen=True, kw_only=True)
class HistoryOptions(TableOptions):
    """Which cells of a table are demand."""

    date_order: str | None = _option("how to read a date such as 01/02/03", choices=DATE_ORDERS)
    date_column: str | None = _option("the column of dates or periods", metavar="NAME")
    product_column: str | None = _option("in a long table, the column that names the product", metavar="NAME")
    quantity_column: str | None = _option("in a long table, the column of demand", metavar="NAME")
    products: tuple[str, ...] = _option("the only products to read", (), nargs="+", metavar="NAME")
    skip: tuple[str, ...] = _option("columns that are not demand", (), nargs="+", metavar="NAME")
    empty: str = _option("what an empty cell is (default: skip)", "skip", choices=("skip", "zero", "refuse"))
    bad: str = _option("what to do with a bad cell (default: refuse)", "refuse", choices=("refuse", "skip"))
    repeats: str | None = _option("what to do with several rows for one day", choices=("sum", "keep"))
    totals: str = _option(
        "what to do with an unlabelled row or column that sums the others (default: skip)",
        "skip",
        choices=("skip", "keep"),
    )


def _checked(entry: Field[Any], value: Any) -> Any:
    if "choices" in entry.metadata:
        return checks.choice(entry.name, value, entry.metadata["choices"])
    if "type" in entry.metadata:
        return checks.whole(entry.name, value)
    if "nargs" in entry.metadata:
        return tuple(_text(entry.name, name) for name in (value if checks.is_sequence(value) else [value]))
    return _text(entry.name, value)


def _text(name: str, value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"{name} must be text, not {checks.quote(value)}")
    return str(value)
