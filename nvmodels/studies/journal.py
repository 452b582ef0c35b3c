"""The finished points of a sweep, kept beside its output until the whole table is written."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from nvmodels.errors import InputError
from nvmodels.files.atomic import replacing

Rows = list[dict[str, Any]]


def journal_path(output: Any) -> Path:
    return Path(f"{os.fspath(output)}.partial")


def finished_points(path: Path, fingerprint: str, resume: bool) -> dict[str, Rows]:
    """The rows of each point that an earlier run finished. A line that was cut short is not finished."""
    if not path.exists():
        return {}
    if not resume:
        raise InputError(f"{path} holds an interrupted run: go on with --resume (resume=True), or delete that file")
    try:
        first, *lines = path.read_bytes().split(b"\n")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if first != fingerprint.encode():
        raise InputError(f"{path} holds the rows of another problem, or of this one before it changed: delete it")
    done = {}
    for line in lines:
        with suppress(ValueError, TypeError):
            point, rows = json.loads(line)
            done[point] = list(map(dict, rows))
    return done


@contextmanager
def recording(path: Path, fingerprint: str) -> Iterator[Callable[[str, Rows], None]]:
    """A function that adds a point to the journal at once, so that even a killed process loses no finished row."""
    if not path.exists():
        with replacing(path) as draft:
            draft.write_text(fingerprint)

    def record(point: str, rows: Rows) -> None:
        try:
            with open(path, "a", encoding="ascii") as file:
                file.write("\n" + json.dumps([point, rows], default=str))
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from None

    try:
        yield record
    finally:
        if path.is_file() and path.stat().st_size == len(fingerprint):
            path.unlink()
