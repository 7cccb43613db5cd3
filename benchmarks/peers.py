"""General solvers on an LP file, each in a child process with a hard limit.

The child prints a line `[seconds, value, bound, chosen]` whenever it has news. Its clock starts when the model is
loaded. `chosen` names the variables at 1, and whatever is not new may be null.
"""

import json
import math
import subprocess
import sys
import threading
import time
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

# Solvers overrun their own limits. What one reports within this share of the limit beyond it still counts.
OVERRUN = 0.1


class Log:
    """The child's clock and output."""

    def __init__(self) -> None:
        self.started, self.last = time.perf_counter(), (None, None)
        self.lock = threading.Lock()
        print("started", flush=True)

    def __call__(self, value: float | None, bound: float | None, chosen: Iterable[str] | None = None) -> None:
        seconds = time.perf_counter() - self.started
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
    for name, value in {"time_limit": limit, "mip_rel_gap": gap, **options}.items():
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
    model.setParams({"limits/time": limit, "limits/gap": gap, "timing/reading": False})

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
    x = np.array([model.new_bool_var("") for _ in names], object)
    for columns, hi in zip(np.split(matrix.indices, matrix.indptr[1:-1]), lp.row_upper_, strict=True):
        model.add(cp_model.LinearExpr.sum(x[columns].tolist()) <= int(hi))  # the families have only maximums
    cost = np.array(lp.col_cost_)
    whole = (cost == cost.round()).all()
    model.maximize(
        cp_model.LinearExpr.weighted_sum(x.tolist(), (cost.astype(int) if whole else cost).tolist())
    )

    class Listener(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            chosen = np.array(list(self.response_proto.solution)) > 0
            log(float(cost[chosen].sum()), self.best_objective_bound, names[chosen])

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.relative_gap_limit = limit, gap
    solver.best_bound_callback = lambda bound: log(None, bound)
    log = Log()
    if solver.solve(model, Listener()) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        log(None, solver.best_objective_bound)


PEERS = {
    "highs": highs,
    "highs-tuned": partial(highs, presolve="off", mip_lp_solver="ipm"),
    "scip": scip,
    "cp-sat": cp_sat,
}


def run(peer: str, program: Path, limit: float, gap: float) -> dict[str, Any]:
    """Return a peer's `history` of best value and bound on a maximisation, and its last listed `solution`."""
    command = [sys.executable, __file__, peer, str(program), str(limit), str(gap)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout is not None
        timer = threading.Timer(limit * (1 + OVERRUN) + 1, child.kill)
        try:
            child.stdout.readline()
            timer.start()
            news = [
                json.loads(line) for line in child.stdout if line.startswith("[") and line.endswith("]\n")
            ]
            child.wait()
            killed = timer.finished.is_set()
        finally:
            timer.cancel()
            child.kill()
    if child.returncode and not killed:
        raise SystemExit(f"{peer} failed on {program} with code {child.returncode}")
    history, solution, best, least = [], None, -math.inf, math.inf
    for seconds, value, bound, chosen in news:
        best, least = (
            max(best, -math.inf if value is None else value),
            min(least, math.inf if bound is None else bound),
        )
        history.append([min(seconds, limit), *(x if math.isfinite(x) else None for x in (best, least))])
        if chosen is not None and (solution is None or value >= solution["value"]):
            solution = {"value": value, "chosen": chosen}
    return {"history": history, "solution": solution, "killed": killed}


if __name__ == "__main__":
    PEERS[sys.argv[1]](sys.argv[2], float(sys.argv[3]), float(sys.argv[4]))
