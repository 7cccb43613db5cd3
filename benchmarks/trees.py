"""Race a two-stage spanning tree against general solvers on two compact programs, on grids of growing size.

Martin's program (1991) has a copy of every edge for each vertex in each scenario, and describes a scenario's trees
exactly. One flow from a root to all vertices (Gavish and Graves, 1978) is far smaller, but has a weak relaxation.
"""

import argparse
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path

from harness.common import GAP, RESULTS, Case, duration, machine, percent, publish, table
from harness.race_report import PEER_NAMES, final_gap, time_to
from race import Heat

from pairwright.model.graph import Graph

SIDES, SCENARIOS, PEERS = [4, 6, 8], 20, ["highs", "highs-tuned", "scip"]


def total(names: Iterable[str], sign: str = "+") -> str:
    return " ".join(f"{sign} {name}" for name in names)


def arcs_at(graph: Graph) -> list[list[tuple[int, int]]]:
    """Return for each vertex its edges, and which end of each it is."""
    arcs: list[list[tuple[int, int]]] = [[] for _ in range(graph.n)]
    for side, ends in enumerate((graph.u, graph.v)):
        for edge, vertex in enumerate(ends):
            arcs[vertex].append((edge, side))
    return arcs


def martin(graph: Graph, chosen: list[list[str]], scenario: int) -> Iterator[str]:
    """For each root, every chosen edge points one way, and every other vertex has one edge that points from it."""
    arcs = arcs_at(graph)
    for root in range(graph.n):
        z = f"z_{scenario}_{root}"
        for edge, stages in enumerate(chosen):
            yield f"{z}_{edge}_0 + {z}_{edge}_1 {total(stages, '-')} = 0"
        for vertex, own in enumerate(arcs):
            yield f"{total(f'{z}_{edge}_{side}' for edge, side in own)} = {int(vertex != root)}"


def one_flow(graph: Graph, chosen: list[list[str]], scenario: int) -> Iterator[str]:
    """Every vertex sends one unit to the first, over chosen edges."""
    z = f"z_{scenario}"
    for edge, stages in enumerate(chosen):
        yield f"{z}_{edge}_0 + {z}_{edge}_1 {total(stages, f'- {graph.n - 1}')} <= 0"
        yield f"{total(stages)} <= 1"
    for own in arcs_at(graph)[1:]:
        yield " ".join(f"+ {z}_{edge}_{side} - {z}_{edge}_{1 - side}" for edge, side in own) + " = 1"


PROGRAMS = {"martin": martin, "flow": one_flow}


class TreeHeat(Heat):
    def __init__(self, side: int, form: str, seed: int, limit: float, folder: Path) -> None:
        super().__init__(f"grid{side}-{form}", seed, limit, folder)
        self.side, self.form = side, form

    @cached_property
    def case(self) -> Case:
        return Case.generated("grid", self.seed, self.folder, size=self.side, scenarios=SCENARIOS)

    @cached_property
    def program(self) -> Path:
        """The variables of the edges are named as in an export, so that a peer's tree is checked like its matching."""
        model = self.case.problem.model
        gains, rows = {f"now{edge}_": gain for edge, gain in enumerate(model.now)}, []
        for s, scenario in enumerate(model.scenarios):
            chosen = [[f"now{edge}_", f"later{edge}_in_{scenario}"] for edge in range(model.graph.m)]
            gains |= zip((later for _, later in chosen), model.probabilities[s] * model.later[s], strict=True)
            rows.append(f"{total(name for stages in chosen for name in stages)} = {model.graph.n - 1}")
            rows += PROGRAMS[self.form](model.graph, chosen, s)
        terms = [f"{gain:+.15g} {name}" for name, gain in gains.items()]
        path = self.folder / "program.lp"
        path.write_text("\n".join(["Maximize", *terms, "Subject To", *rows, "Binaries", *gains, "End\n"]))
        return path

    def row(self) -> list[str]:
        """Each run's time to the default gap, or else its gap at its limit."""
        standing, graph = self.standing(), self.case.problem.model.graph
        if faults := standing.contradictions():
            raise SystemExit(faults[0])
        copies = graph.n if self.form == "martin" else 1
        cells = [f"{graph.n}", self.form, f"{graph.m * (1 + SCENARIOS * (1 + 2 * copies)):,}"]
        for record in map(standing.records.get, [*PEERS, "pairwright"]):
            if record is None:
                cells.append("not run")
            elif seconds := time_to(record, GAP):
                cells.append(duration(seconds))
            else:
                cells.append(
                    f"{percent(final_gap(record))} after {duration(record.get('limit', self.limit))}"
                )
        return cells

    def run_ours(self) -> None:
        """Run to the default gap, however far the peers came."""
        self._keep("pairwright", self.case.run(time_limit=self.limit))


def main() -> None:
    solvers = ["pairwright", *PEERS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=11, help="of the instances; 1 to 5 are for tuning")
    parser.add_argument("--sides", type=int, nargs="+", default=SIDES, help="of the grids")
    parser.add_argument("--programs", nargs="+", choices=list(PROGRAMS), default=list(PROGRAMS))
    parser.add_argument("--only", nargs="*", choices=solvers, default=solvers, help="the solvers to run now")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each run")
    parser.add_argument("--out", type=Path, default=RESULTS, help="folder for records and trees.md")
    options = parser.parse_args()
    rows = []
    for side in options.sides:
        for form in options.programs:
            heat = TreeHeat(side, form, options.seed, options.limit, options.out / "trees")
            heat.run(options.only)
            rows.append(heat.row())
    header = ["Vertices", "Program", "Variables", *map(PEER_NAMES.__getitem__, PEERS), "pairwright"]
    setting = f"Seed {options.seed}, {SCENARIOS} scenarios. {machine('highspy', 'pyscipopt')}."
    publish("trees", setting, table(header, rows), folder=options.out)


if __name__ == "__main__":
    main()
