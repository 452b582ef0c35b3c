"""A linear program held in highspy between solves, so that each starts from the last basis."""

import weakref
from collections import deque
from typing import Any

import highspy
import numpy as np

from formulations.arrays import Array
from formulations.errors import Infeasible, NotCertified, Unbounded
from formulations.linear import LinearProgram, LinearSolution, compressed_rows, most_pivots

Status = highspy.HighsModelStatus

# `threads` stays unset: setting it after any solve in the process makes the next one fail.
_OPTIONS = {
    "output_flag": False,
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-9,
}
# The primal simplex method; the dual one; that without the solver's own scaling; and that after presolve.
_RETRIES: tuple[dict[str, Any], ...] = ({"simplex_strategy": 4}, {}, {"simplex_scale_strategy": 0}, {"presolve": "on"})
_PRESOLVE_FROM = 20_000  # nonzeros; below this, presolve takes longer than it saves
_DECIDED = (Status.kOptimal, Status.kInfeasible, Status.kUnbounded)
_IDLE: deque[Any] = deque(maxlen=4)  # making a solver takes as long as solving a small program, so some are used again


class HighsSession:
    """Every call's status is checked: HiGHS refuses all rows for one huge entry, and would then report "optimal"."""

    def __init__(self, program: LinearProgram) -> None:
        self._highs = _solver()
        self._constant = program.constant
        self._low, self._high = program.low, program.high
        self._columns = np.arange(len(program.objective), dtype=np.int32)
        self._check(self._highs.addVars(len(self._columns), program.low, program.high))
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        self.set_objective(program.objective)
        self.add_rows(program.matrix, program.row_low, program.row_high)
        self._whole = self._columns[:0] if program.integer is None else self._columns[program.integer]
        is_small = self._highs.getNumNz() < _PRESOLVE_FROM
        self._set({"presolve": "off" if is_small and not self._whole.size else "choose"})
        if is_small:
            weakref.finalize(self, _IDLE.append, self._highs).atexit = False

    def add_rows(self, matrix: Any, low: Array, high: Array) -> None:
        starts, columns, values = compressed_rows(matrix)
        if not np.isfinite(values).all():
            raise NotCertified("a coefficient of the linear program is not finite")
        self._check(self._highs.addRows(len(low), low, high, len(values), starts[:-1], columns, values))

    def set_bounds(self, low: Array, high: Array) -> None:
        self._low, self._high = low, high
        self._check(self._highs.changeColsBounds(len(self._columns), self._columns, low, high))

    def set_objective(self, objective: Array) -> None:
        self._check(self._highs.changeColsCost(len(self._columns), self._columns, objective))

    def solve(self) -> LinearSolution:
        if not self._whole.size:
            return self._run()
        self._set_integrality(1)
        whole = self._run().values[self._whole].round()
        self._set_integrality(0)
        self._highs.changeColsBounds(len(whole), self._whole, whole, whole)
        try:
            return self._run()
        finally:
            self.set_bounds(self._low, self._high)

    def _run(self) -> LinearSolution:
        self._set({"simplex_iteration_limit": most_pivots(self._highs.getNumRow() + len(self._columns))})
        self._highs.run()
        status = self._highs.getModelStatus()
        if status not in _DECIDED:
            status = self._run_afresh()
        if status == Status.kInfeasible:
            raise Infeasible("the linear program is infeasible")
        if status == Status.kUnbounded:
            raise Unbounded("the linear program is unbounded")
        if status != Status.kOptimal:
            raise NotCertified(f"HiGHS stopped with status '{self._highs.modelStatusToString(status)}'")
        found = self._highs.getSolution()
        objective = self._highs.getObjectiveValue() + self._constant
        return LinearSolution(np.array(found.col_value), np.array(found.row_dual), objective)

    def _run_afresh(self) -> Any:
        """Drop a basis that has gone bad, and try other settings in turn."""
        self._set({"presolve": "off"})
        for options in _RETRIES:
            usual = {name: self._highs.getOptionValue(name)[1] for name in options}
            self._highs.clearSolver()
            self._set(options)
            self._highs.run()
            status = self._highs.getModelStatus()
            self._set(usual)
            if status in _DECIDED:
                break
        return status

    def _set_integrality(self, kind: int) -> None:
        self._highs.changeColsIntegrality(len(self._whole), self._whole, np.full(len(self._whole), kind, np.uint8))

    def _set(self, options: dict[str, Any]) -> None:
        for name, value in options.items():
            self._check(self._highs.setOptionValue(name, value))

    @staticmethod
    def _check(status: Any) -> None:
        if status == highspy.HighsStatus.kError:
            raise NotCertified("HiGHS refused the linear program: its numbers span too many orders of magnitude")


def _solver() -> Any:
    try:
        highs = _IDLE.pop()
    except IndexError:
        highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            HighsSession._check(highs.setOptionValue(name, value))
    highs.clearModel()
    return highs
