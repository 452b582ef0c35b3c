"""How a line of the table is timed and judged."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from benchmarks.measuring import Clock, Timing, duration, interleaved, rounded
from benchmarks.problems import Solution

HEAD = ["work", "nvmodels", "its errors", "peer", "peer's time", "peer's errors", "ratio", "target", "met"]
Work = Callable[[], Any]  # builds and solves a problem, and gives its orders and its values


@dataclass(frozen=True)
class Comparison:
    """Work for nvmodels, and the same work for a peer in each of its set-ups, of which the fastest counts.

    The peer may do only a `share` of the work, and its time is then scaled up. The targets are the least `ratio` of
    its time to that of nvmodels, and the most that nvmodels may have of `order_error` and of `seconds`.
    """

    title: str
    own: Work
    reference: Solution
    setups: dict[str, Work] = field(default_factory=dict)
    share: float = 1.0
    ratio: float | None = None
    order_error: float | None = None
    seconds: float | None = None

    def line(self, timings: Mapping[Work, Timing]) -> list[str]:
        own, peer_cells, targets = timings[self.own], [""] * 4, {}
        if self.setups:
            name, peer = min(((name, timings[work]) for name, work in self.setups.items()), key=lambda x: x[1].seconds)
            seconds = peer.seconds / self.share
            peer_cells = [name, duration(seconds), self._errors(peer), rounded(seconds / own.seconds)]
            if self.ratio is not None:
                targets[f"ratio ≥ {self.ratio:g}"] = seconds >= self.ratio * own.seconds
        if self.order_error is not None:
            error, _ = Solution(*own.outcome).errors(self.reference)
            targets[f"order error < {self.order_error:.0e}"] = error < self.order_error
        if self.seconds is not None:
            targets[f"under {duration(self.seconds)}"] = own.seconds < self.seconds
        met = ("yes" if all(targets.values()) else "NO") if targets else ""
        return [self.title, duration(own.seconds), self._errors(own), *peer_cells, ", ".join(targets), met]

    def _errors(self, timing: Timing) -> str:
        return ", ".join(f"{error:.0e}" if error else "0" for error in Solution(*timing.outcome).errors(self.reference))


def lines(comparisons: Sequence[Comparison], repeats: int, clock: Clock) -> Iterator[list[str]]:
    """The comparisons' works all take turns. One that several of them share is timed once."""
    works = list(dict.fromkeys(work for each in comparisons for work in (each.own, *each.setups.values())))
    timings = dict(zip(works, interleaved(works, repeats, clock), strict=True))
    return (each.line(timings) for each in comparisons)
