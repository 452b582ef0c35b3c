"""Text files as people save them: any byte-order mark, UTF-16, a Windows code page, any line ends."""

import codecs
import os
import re
from pathlib import Path

from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.limits import LIMITS, within_limit

WESTERN = "cp1252"  # what a file that is not Unicode is taken to be

_MARKS = {  # the mark of UTF-32 begins with that of UTF-16, so it is tried first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Western words do not have four accented letters in a row; Cyrillic, Greek and East Asian words do. Comments may.
_NOT_WESTERN = re.compile(rb"(?:^|[\r\n])[^#\r\n]*?([\x80-\xff]{4})")
_COMPRESSED = re.compile(rb"\x1f\x8b|BZh\d1AY&SY|\xfd7zXZ|\(\xb5/\xfd|7z\xbc\xaf")  # gzip, bzip2, xz, zstd and 7z
_ADVICE = "name its encoding with the option encoding (cp1250, cp1251, cp932, ...), or save it as UTF-8"


def read_text(path: str | os.PathLike[str], limit_name: str, encoding: str | None = None) -> str:
    """A file's text, with every line ending in a line feed. `limit_name` is the key of its size in `LIMITS`."""
    return decode(read_bytes(path, limit_name), Path(path).name, encoding)[0]


def check_path(path: object) -> None:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"the path of a file must be text, not {checks.quote(path)}")


def read_bytes(path: str | os.PathLike[str], limit_name: str) -> bytes:
    check_path(path)
    if os.path.isdir(path):
        raise InputError(f"{path} is a directory: give the path of a file")
    blocks: list[bytes] = []
    try:
        with open(path, "rb") as file:
            within_limit(limit_name, os.fstat(file.fileno()).st_size)
            while file.peek(1) and len(blocks) * 2**20 <= LIMITS[limit_name]:  # a pipe has no size to ask for
                blocks.append(file.read(2**20))
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
    within_limit(limit_name, sum(map(len, blocks)))
    return b"".join(blocks)


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """The text of the file called `name`, and the encoding in which it was read."""
    if _COMPRESSED.match(data):
        raise InputError(f"{name} is compressed: unpack it, and give the file that it holds")
    used = _detect(data, name) if encoding is None else encoding
    try:
        text = data.decode(used)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{name}, line {line}: the text is not valid {used}: {_ADVICE}") from None
    except (LookupError, TypeError, ValueError):
        raise InputError(f"encoding = {checks.quote(encoding)} is not a text encoding, as utf-8 or cp1252 is") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name} is not a text file: read as {used}, line {line} holds a null character")
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # old Windows tools end a file with Ctrl-Z
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), used


def _detect(data: bytes, name: str) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if 16 * abs(even - odd) > len(data[:4096]):  # digits and line ends have a zero high byte in UTF-16
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        lenient = data.decode("utf-8", errors="replace")
        if len(lenient) - len(lenient.encode("ascii", errors="ignore")) >= 2 * lenient.count("\ufffd"):
            return "utf-8"  # with stray bytes, at the first of which decoding stops
        if found := _NOT_WESTERN.search(data):
            line = data.count(b"\n", 0, found.start(1)) + 1
            raise InputError(f"{name}, line {line}: the text is neither Unicode nor Western: {_ADVICE}") from None
        return WESTERN
    return "utf-8"
