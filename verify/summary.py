"""What `nvverify` prints for a person to read."""

import textwrap

from verify.claim import Claim
from verify.verdict import EVIDENCE, Verdict, assignments, tally, written

_FEW = 8  # so few claims are shown in full
_WIDTH = 110

Checked = list[tuple[Claim, Verdict]]


def listing(claims: list[Claim]) -> str:
    width = max(len(claim.id) for claim in claims)
    lines = [f"{claim.id:<{width}}  {claim.kind._name:<12}  {claim.recorded}" for claim in claims]
    return "\n".join([f"{'claim':<{width}}  kind          recorded", *lines])


def summary(claims: list[Claim], verdicts: list[Verdict]) -> str:
    """Few verdicts in full. Of many, a line for each, where each recorded failure fails, and the unexpected in full."""
    checked = list(zip(claims, verdicts, strict=True))
    if len(checked) <= _FEW:
        blocks = [_in_full(*pair) for pair in checked]
    else:
        unexpected = [_in_full(claim, verdict) for claim, verdict in checked if verdict.status != verdict.recorded]
        blocks = [_lines(checked), *_failures(checked), *unexpected]
    return "\n\n".join([*blocks, f"{tally(verdicts)}\n{EVIDENCE}"])


def _in_full(claim: Claim, verdict: Verdict) -> str:
    heading, *rows = str(verdict).split("\n")
    words = [claim.statement, f"Recorded as a {claim.erratum.kind}: {claim.erratum.note}" if claim.erratum else ""]
    return "\n".join([heading, *(_indented(each) for each in words if each), *rows])


def _lines(checked: Checked) -> str:
    width = max(len(claim.id) for claim, _ in checked)
    lines = [f"{'claim':<{width}}  verdict    samples  worst error"]
    for claim, verdict in checked:
        expected = f"  {claim.erratum.kind}, as recorded" if claim.erratum else ""
        remark = expected if verdict.status == verdict.recorded else "  not as recorded"
        lines.append(f"{claim.id:<{width}}  {verdict.status:<9}  {verdict.samples:>7}  {verdict._error:>11}{remark}")
    return "\n".join(lines)


def _failures(checked: Checked) -> list[str]:
    lines = []
    for claim, verdict in checked:
        if verdict.status == verdict.recorded == "refuted":
            instance = assignments(verdict.counterexample or {}, 17)
            sides = "; ".join(f"{caption}: {written(value, 5)}" for caption, value in verdict.sides.items())
            lines += [claim.id, _indented(f"at {instance}; {sides}" if instance else sides)]
    return ["\n".join(["Where the statements fail", *lines])] if lines else []


def _indented(words: str) -> str:
    return textwrap.fill(words, _WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
