"""Solve random problems of every kind, and judge each answer by brute force.

The exit status is 1 if an answer is wrong, or if 0.1% or more of the well-posed problems get none.
"""

import argparse
import itertools
import sys
from collections import Counter
from collections.abc import Sequence

from joblib import Parallel, delayed
from tqdm import tqdm

from benchmarks.campaign.families import FAMILIES, draw, family_of
from benchmarks.campaign.trial import CERTIFIED, RIGHTLY_REFUSED, UNSEARCHED, VERDICTS, WRONG, Trial, attempt


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.campaign", description=__doc__)
    parser.add_argument("--problems", type=int, default=20_000, help="how many to solve (default 20000)")
    parser.add_argument("--seed", type=int, default=0, help="which campaign (default 0)")
    parser.add_argument("--jobs", type=int, default=1, help="how many processes (default 1)")
    parser.add_argument(
        "--families", nargs="+", choices=FAMILIES, default=FAMILIES, metavar="NAME", help=", ".join(FAMILIES)
    )
    parser.add_argument("--replay", type=int, metavar="NUMBER", help="print one problem as Python, and judge it")
    options = parser.parse_args(arguments)
    if min(options.problems, options.jobs) < 1 or min(options.seed, options.replay or 0) < 0:
        parser.error("--problems and --jobs must be at least 1, and --seed and --replay at least 0")
    if options.replay is not None:
        return _replay(options.seed, options.replay)
    numbered = ((family_of(options.seed, number), options.seed, number) for number in itertools.count())
    chosen = itertools.islice((each for each in numbered if each[0] in options.families), options.problems)
    running = Parallel(options.jobs, return_as="generator")(delayed(attempt)(*each) for each in chosen)
    trials = list(tqdm(running, total=options.problems, disable=None, leave=False))
    return _report(trials)


def _replay(seed: int, number: int) -> int:
    family = family_of(seed, number)
    print(draw(family, seed, number).text, flush=True)
    trial = attempt(family, seed, number)
    print(_line(trial))
    return int(trial.failed)


def _report(trials: list[Trial]) -> int:
    for trial in trials:
        if trial.failed:
            print(_line(trial)[:200])
    head = ["problems", *VERDICTS, "CPU seconds"]
    print(f"{'family':20}", *head, sep="  ")
    groups = {family: [trial for trial in trials if trial.family == family] for family in FAMILIES} | {"all": trials}
    for name, group in groups.items():
        if group:
            counts = Counter(trial.verdict for trial in group)
            row = [len(group), *(counts[verdict] for verdict in VERDICTS), round(sum(each.seconds for each in group))]
            print(f"{name:20}", *(f"{cell:{len(title)}}" for cell, title in zip(row, head, strict=True)), sep="  ")
    posed = len(trials) - counts[RIGHTLY_REFUSED]
    unanswered = posed - counts[CERTIFIED] - counts[WRONG]
    print(f"\n{counts[WRONG]} wrong. No answer to {unanswered} of {posed} ({unanswered / max(posed, 1):.3%}).")
    print(f"For {sum(trial.reason == UNSEARCHED for trial in trials)} of the certified, {UNSEARCHED}.")
    return int(counts[WRONG] > 0 or unanswered >= 1e-3 * max(posed, 1))


def _line(trial: Trial) -> str:
    return f"{trial.number} ({trial.family}) {trial.verdict}{': ' * bool(trial.reason)}{trial.reason}"


if __name__ == "__main__":
    sys.exit(main())
