"""The specialised solvers. Each gets its input ready made, and only its solve is timed."""

import math
import statistics
import subprocess
import time
from typing import NamedTuple

import highspy
import numpy as np
import polars as pl
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from harness.common import lemon_program
from harness.flow_families import DECIMALS, TwoSided
from pairwright.model.problems import MatchProblem

RUNS = 3


class Solved(NamedTuple):
    """`value` is NaN if there is no solution."""

    seconds: float
    value: float


class FlowNetwork:
    """The textbook network of a family, with whole costs. Minimums are moved into the supplies."""

    def __init__(self, family: TwoSided) -> None:
        weight = family.edges["weight"].to_numpy()
        self.unit = (1 if family.minimize else -1) * (1 if weight.dtype.kind == "i" else 10.0**-DECIMALS)
        source, sink, nodes = 0, 1, 2
        ends, rules = [], []
        for limits, root in (family.left, source), (family.right, sink):
            outer = np.full(len(weight), root)
            for limit in reversed(limits):
                keys = limit.table(family.edges).with_row_index("node", nodes)
                inner = family.edges.join(keys, on=limit.columns, maintain_order="left")["node"].to_numpy()
                pair = outer[np.unique(inner, return_index=True)[1]], keys["node"]
                rules.append(np.array([*(pair if root == source else pair[::-1]), keys["min"], keys["max"]]))
                outer, nodes = inner, nodes + len(keys)
            ends.append(outer)
        tail, head, lo, hi = np.hstack(rules).astype(np.int64)
        total = hi[tail == source].sum()
        self.supply = (np.bincount(head, lo, nodes) - np.bincount(tail, lo, nodes)).astype(np.int64)
        self.supply[:2] += total, -total
        edges = np.array([*ends, np.ones(len(weight)), np.rint(weight / self.unit)], np.int64)
        arcs = np.hstack(
            [edges, [tail, head, hi - lo, 0 * lo], [[source], [sink], [self.supply[source]], [0]]]
        )
        self.arcs = arcs[:, arcs[2] > 0]

    def or_tools(self) -> Solved:
        runs = []
        for _ in range(RUNS):
            solver = SimpleMinCostFlow()
            solver.add_arcs_with_capacity_and_unit_cost(*self.arcs)
            solver.set_nodes_supplies(np.arange(len(self.supply)), self.supply)
            started = time.process_time()
            solved = solver.solve() == solver.OPTIMAL
            runs.append(time.process_time() - started)
        return Solved(statistics.median(runs), solver.optimal_cost() * self.unit if solved else math.nan)

    def lemon(self) -> list[Solved]:
        """Return the results of network simplex and of cost scaling."""
        arcs = pl.DataFrame(self.arcs.T).write_csv(include_header=False, separator=" ")
        text = f"{len(self.supply)} {self.arcs.shape[1]}\n{' '.join(map(str, self.supply))}\n{arcs}"
        program = lemon_program("lemon_flow")
        runs = [subprocess.check_output(program, input=text, text=True).split() for _ in range(RUNS)]
        medians = np.median(np.array(runs, float), axis=0).reshape(2, 2)
        return [Solved(seconds, cost * self.unit) for seconds, cost in medians]


def highs_relaxation(problem: MatchProblem) -> Solved:
    """Solve the linear program of the capacities alone, by the quicker of simplex and interior point."""
    graph, rules = problem.graph, problem.rules
    columns = problem.weight, np.zeros(graph.m), np.ones(graph.m)
    matrix = (
        np.arange(0, 2 * graph.m + 1, 2),
        np.column_stack([graph.u, graph.v]).ravel(),
        np.ones(2 * graph.m),
    )
    shape = graph.m, graph.n, 2 * graph.m, 1, -int(problem.sign), 0.0
    runs = []
    for solver in "simplex", "ipm":
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("solver", solver)
        highs.passModel(*shape, *columns, rules.needed, rules.hi, *matrix, np.zeros(graph.m, np.int32))
        started = time.process_time()
        highs.run()
        runs.append(Solved(time.process_time() - started, highs.getObjectiveValue()))
    return min(runs)
