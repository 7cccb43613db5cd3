"""General solvers on an LP file, each in a child process with a hard limit.

The child prints a line `[seconds, value, bound, chosen]` whenever it has news. `chosen` names the variables at 1, and
whatever is not new may be null. Its clock starts when the model is loaded, and counts CPU time for each core that
it searches on. So other work on the machine takes nothing from a peer.
"""

import json
import math
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import psutil

# What a solver reports within this share of the limit beyond it still counts. Then it is ended.
OVERRUN = 0.05
# CP-SAT has only whole numbers. A real variable counts in the weights' last decimal, up to more than any total.
REAL_UNIT, REAL_LIMIT = 1e-4, 1e4


class Log:
    """The child's clock and output."""

    def __init__(self, cores: int = 1) -> None:
        self.started, self.cores, self.last = time.process_time(), cores, (None, None)
        self.lock = threading.Lock()
        print("started", self.started, cores, flush=True)

    def __call__(self, value: float | None, bound: float | None, chosen: Iterable[str] | None = None) -> None:
        seconds = (time.process_time() - self.started) / self.cores
        known = tuple(x if x is not None and abs(x) < 1e19 else None for x in (value, bound))
        with self.lock:
            if chosen is not None or known != self.last:
                self.last = known
                print(json.dumps([seconds, *known, None if chosen is None else list(chosen)]), flush=True)


def _read(path: str) -> Any:
    import highspy

    solver = highspy.Highs()
    solver.silent()
    solver.readModel(path)
    return solver


def highs(path: str, limit: float, gap: float, **options: str) -> None:
    solver = _read(path)
    names = np.array(solver.getLp().col_names_)
    for name, value in {"mip_rel_gap": gap, **options}.items():
        solver.setOptionValue(name, value)

    def improved(event: Any) -> None:
        data = event.data_out
        log(data.objective_function_value, None, names[np.asarray(data.mip_solution) > 0.5])

    solver.cbMipImprovingSolution.subscribe(improved)
    solver.cbMipInterrupt.subscribe(lambda event: log(None, event.data_out.mip_dual_bound))
    log = Log()
    solver.run()
    info = solver.getInfo()
    if info.primal_solution_status == 2:
        log(info.objective_function_value, None, names[np.array(solver.getSolution().col_value) > 0.5])
    log(None, info.mip_dual_bound)


def scip(path: str, limit: float, gap: float) -> None:
    """Reading a solution out of SCIP is slow, so only its last one is listed."""
    from pyscipopt import SCIP_EVENTTYPE, Model

    model = Model()
    model.hideOutput()
    model.readProblem(path)
    model.setParams({"limits/time": limit, "limits/gap": gap, "timing/reading": False, "timing/clocktype": 1})

    def news(*_: Any) -> None:
        if not ended:
            log(model.getSolObjVal(model.getBestSol()) if model.getNSols() else None, model.getDualbound())

    model.attachEventHandlerCallback(news, [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.DUALBOUNDIMPROVED])
    log, ended = Log(), False
    model.optimize()
    news()
    ended = True  # while it frees the model, SCIP reports the value as a bound
    if model.getNSols():
        best = model.getBestSol()
        log(model.getObjVal(), None, (x.name for x in model.getVars() if best[x] > 0.5))


def cp_sat(path: str, limit: float, gap: float) -> None:
    from ortools.sat.python import cp_model
    from scipy.sparse import csc_array

    lp = _read(path).getLp()
    names, entries = np.array(lp.col_names_), lp.a_matrix_
    matrix = csc_array((entries.value_, entries.index_, entries.start_), (lp.num_row_, lp.num_col_)).tocsr()
    model = cp_model.CpModel()
    is_real = np.array([kind.name == "kContinuous" for kind in lp.integrality_])
    unit = np.where(is_real, REAL_UNIT, 1.0)
    ranges = (np.clip([lp.col_lower_, lp.col_upper_], -REAL_LIMIT, REAL_LIMIT) / unit).round().astype(int)
    x = np.array([model.new_int_var(*own, "") for own in ranges.T.tolist()], object)
    rows = (np.split(part, matrix.indptr[1:-1]) for part in (matrix.indices, matrix.data))
    for columns, amounts, *limits in zip(*rows, lp.row_lower_, lp.row_upper_, strict=True):
        finest = unit[columns].min(initial=1.0)
        counts = (amounts * unit[columns] / finest).round().astype(int)
        total = cp_model.LinearExpr.weighted_sum(x[columns].tolist(), counts.tolist())
        model.add_linear_constraint(total, *(round(np.clip(limit / finest, -1e12, 1e12)) for limit in limits))
    cost = np.array(lp.col_cost_) * unit
    whole = (cost == cost.round()).all()
    (model.maximize if lp.sense_.name == "kMaximize" else model.minimize)(
        cp_model.LinearExpr.weighted_sum(x.tolist(), (cost.astype(int) if whole else cost).tolist())
    )

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            values = np.array(list(self.response_proto.solution))
            log(float(cost @ values), self.best_objective_bound, names[values > 0])

    solver = cp_model.CpSolver()
    solver.parameters.relative_gap_limit = gap
    solver.best_bound_callback = lambda bound: log(None, bound)
    log = Log(os.cpu_count() or 1)
    if solver.solve(model, Listener()) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        log(None, solver.best_objective_bound)


PEERS = {
    "highs": highs,
    "highs-tuned": partial(highs, presolve="off", mip_lp_solver="ipm"),
    "scip": scip,
    "cp-sat": cp_sat,
}


def _end_at(limit: float, child: subprocess.Popen[str], started: float, cores: float) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(child.pid)
        while child.poll() is None and sum(process.cpu_times()[:2]) < started + cores * limit * (1 + OVERRUN):
            time.sleep(0.05)
    child.kill()


def run(peer: str, program: Path, limit: float, gap: float, sign: float = 1.0) -> dict[str, Any]:
    """Return a peer's `history` of best value and bound, each times `sign`, and its last listed `solution`."""
    command = [sys.executable, __file__, peer, str(program), str(limit), str(gap)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout is not None
        try:
            clock = map(float, child.stdout.readline().split()[1:])
            threading.Thread(target=_end_at, args=(limit, child, *clock), daemon=True).start()
            news = [
                json.loads(line) for line in child.stdout if line.startswith("[") and line.endswith("]\n")
            ]
            child.wait()
        finally:
            child.kill()
    if child.returncode > 0:
        raise SystemExit(f"{peer} failed on {program} with code {child.returncode}")
    history, solution, best, least = [], None, -math.inf, math.inf
    for seconds, value, bound, chosen in news:
        best = max(best, -math.inf if value is None else sign * value)
        least = min(least, math.inf if bound is None else sign * bound)
        history.append([min(seconds, limit), *(x if math.isfinite(x) else None for x in (best, least))])
        if chosen is not None and (solution is None or sign * value >= sign * solution["value"]):
            solution = {"value": value, "chosen": chosen}
    return {"history": history, "solution": solution}


if __name__ == "__main__":
    PEERS[sys.argv[1]](sys.argv[2], float(sys.argv[3]), float(sys.argv[4]))
