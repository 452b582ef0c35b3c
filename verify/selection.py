"""Finding claims: in a user's Python file, or in the catalogue by paper and id."""

import difflib
import fnmatch
import os
import runpy
import sys
import traceback
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import nvmodels as nv
from verify.arguments import require
from verify.claim import Claim
from verify.papers import PAPERS, by_id, catalogue, paper


def load(path: str | os.PathLike[str]) -> dict[str, Claim]:
    """Run a Python file, and give by their ids the claims that it defines, singly or in lists or dicts."""
    require("path", path, isinstance(path, str | os.PathLike), "the path of a Python file")
    found = dict.fromkeys(_claims_among(_run(Path(path)).values()))
    if not found:
        raise nv.InputError(f"{path} defines no claim: assign a verify.Claim, or a list of them, to a name")
    return by_id(claim if claim.paper else replace(claim, paper=str(path)) for claim in found)


def select(words: Sequence[str]) -> list[Claim]:
    """The claims that the words name, or the whole catalogue if there are none."""
    if not words:
        return list(catalogue().values())
    claims = [claim for word in dict.fromkeys(words) for claim in _named(word)]
    return list({(claim.paper, claim.id): claim for claim in claims}.values())


def snippet(claim: Claim, arguments: str) -> str:
    """Code that finds the claim again and checks it. A claim that was made in the user's own code is called `claim`."""
    if claim.paper in PAPERS:
        source = f"claim = verify.catalogue()[{claim.id!r}]\n"
    elif str(claim.paper).endswith(".py"):
        source = f"claim = verify.load({claim.paper!r})[{claim.id!r}]\n"
    else:
        source = ""
    return f"import verify\n{source}print(verify.check(claim, {arguments}))"


def _named(word: str) -> list[Claim]:
    """A word is a Python file, a paper, an id, the start of some ids, or a pattern with * and ?."""
    if word.endswith(".py"):
        return list(load(word).values())
    name = _spelling(word).partition("/")[0]
    claims = [claim for each in PAPERS if _spelling(each) == name for claim in paper(each).claims]
    claims = claims or list(catalogue().values())
    for pattern in ("{}", "{}/*", "*/{}", "{}-*", "*/{}-*"):
        if found := [
            claim for claim in claims if fnmatch.fnmatch(_spelling(claim.id), pattern.format(_spelling(word)))
        ]:
            return found
    nearest = difflib.get_close_matches(word, [*PAPERS, *(claim.id for claim in claims)], n=1)
    hint = f"did you mean '{nearest[0]}'?" if nearest else f"the papers are {', '.join(PAPERS)}; --list shows the ids"
    raise nv.InputError(f"'{word}' is not a paper, a claim or a Python file: {hint}")


def _spelling(word: str) -> str:
    return word.lower().replace("_", "-")


def _run(path: Path) -> dict[str, Any]:
    """The file's global names. Like a script, it may import the modules beside it."""
    if not os.path.isfile(path):
        raise nv.InputError(f"cannot read {path}: there is no such file")
    if (folder := str(path.resolve().parent)) not in sys.path:
        sys.path.append(folder)
    try:
        return runpy.run_path(str(path))
    except (Exception, SystemExit) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        place = f"{path}, line {lines[-1]}" if lines else path
        raise nv.InputError(f"{place}: {type(error).__name__}: {error}") from error


def _claims_among(values: Iterable[Any]) -> Iterator[Claim]:
    for value in values:
        entries = value.values() if isinstance(value, dict) else value if isinstance(value, list | tuple) else [value]
        yield from (entry for entry in entries if isinstance(entry, Claim))
