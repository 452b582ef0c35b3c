"""Writing a file so that no half-written output replaces a good one."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from nvmodels.errors import InputError
from nvmodels.files.text import check_path


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A temporary path with the same name as `path`. What is written there replaces `path` if the block succeeds."""
    check_path(path)
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a directory")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device must not be replaced by a file
            yield Path(path)
            return
        target = Path(os.path.realpath(path))
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".nvmodels-") as folder:
            draft = Path(folder, Path(path).name)
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
