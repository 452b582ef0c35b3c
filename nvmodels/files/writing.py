"""A Pyomo model as an LP or MPS file."""

import os
from pathlib import Path
from typing import Any

from nvmodels import checks
from nvmodels.errors import InputError
from nvmodels.files.atomic import replacing


def write_model(model: Any, path: str | os.PathLike[str]) -> None:
    from formulations.pyomo_form import write

    with replacing(path) as draft:
        kind = Path(path).suffix.lower()[1:]
        if kind not in ("lp", "mps"):
            raise InputError(f"cannot write {checks.quote(str(path))}: the name must end in .lp or .mps")
        try:
            write(model, str(draft), kind)
        except (ValueError, RuntimeError) as error:
            raise InputError(f"cannot write the model as {kind.upper()}: {error}") from None
