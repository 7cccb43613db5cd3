"""Time matching on general graphs against LEMON, rustworkx and NetworkX, by CPU seconds.

A graph is built before the clock starts, for us and for the peer. LEMON needs a C++ compiler and Debian's
liblemon-dev.
"""

import argparse
import subprocess
from collections.abc import Callable, Iterable

import networkx as nx
import numpy as np
import polars as pl
import rustworkx as rx
from harness.common import (
    cpu_timed,
    duration,
    lemon_program,
    machine,
    publish,
    require,
    table,
    tell,
    times,
    verdict,
)

import pairwright as pw
from pairwright.instances.colored import general

EDGES_PER_VERTEX = 10

# A peer takes the number of vertices and the edges, and returns its seconds and its pairs.
Pairs = Iterable[tuple[int, int]]
Peer = Callable[[int, pl.DataFrame], tuple[float, Pairs]]


def lemon(n: int, edges: pl.DataFrame) -> tuple[float, Pairs]:
    text = f"{n} {len(edges)}\n{edges.write_csv(include_header=False, separator=' ')}"
    seconds, *chosen = subprocess.check_output(lemon_program("lemon"), input=text, text=True).split()
    return float(seconds), edges[list(map(int, chosen)), :2].rows()


def rustworkx(n: int, edges: pl.DataFrame) -> tuple[float, Pairs]:
    graph = rx.PyGraph()
    graph.add_nodes_from(range(n))
    graph.add_edges_from(edges.rows())
    return cpu_timed(lambda: rx.max_weight_matching(graph, weight_fn=int))


def networkx(n: int, edges: pl.DataFrame) -> tuple[float, Pairs]:
    graph = nx.empty_graph(n)
    graph.add_weighted_edges_from(edges.rows())
    return cpu_timed(lambda: nx.max_weight_matching(graph, backend="networkx"))


# The peer, the number of edges, the largest weight, and the speed-up that we aim for.
SPARSE: list[tuple[str, Peer, int, int, float | None]] = [
    ("LEMON", lemon, 1_000_000, 1000, 2),
    ("LEMON", lemon, 1_000_000, 1_000_000, 2),
    ("rustworkx", rustworkx, 50_000, 1000, 20),
    ("NetworkX", networkx, 10_000, 1000, None),
]


def sparse(
    rng: np.random.Generator, name: str, peer: Peer, m: int, heaviest: int
) -> tuple[str, float, float]:
    graph = general(rng, m // EDGES_PER_VERTEX, m, 1).graph
    edges = pl.DataFrame({"u": graph.u, "v": graph.v, "weight": rng.integers(1, heaviest + 1, graph.m)})
    problem = pw.Matching(edges)
    ours, result = cpu_timed(lambda: pw.solve(problem, gap=0))
    theirs, pairs = peer(graph.n, edges)
    ends = np.sort(np.array(list(pairs)), axis=1)
    chosen = pl.DataFrame(ends, {"u": pl.Int32, "v": pl.Int32}, orient="row").join(edges, on=["u", "v"])
    require(len(np.unique(ends)) == 2 * len(chosen) == ends.size, name)
    require(result.status == "optimal" and result.value == chosen["weight"].sum(), f"pairwright or {name}")
    return f"{m:,} random edges, weights 1 to {heaviest:,}", theirs, ours


def row(peer: str, aim: float | None, instance: str, theirs: float, ours: float) -> list[str]:
    tell(f"{instance}: {peer} {duration(theirs)}, pairwright {duration(ours)}")
    outcome = "–" if aim is None else f"{aim}×: {verdict(theirs / ours >= aim)}"
    return [instance, peer, duration(theirs), duration(ours), times(theirs / ours), outcome]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=11)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the number of edges")
    options = parser.parse_args()
    rng = np.random.default_rng(options.seed)
    rows = [
        row(name, aim, *sparse(rng, name, peer, round(m * options.scale), heaviest))
        for name, peer, m, heaviest, aim in SPARSE
    ]
    publish(
        "plain",
        f"Seed {options.seed}, median of up to 3 runs. {machine('rustworkx', 'networkx')}.",
        table(["Instance", "Peer", "Its time", "`pw.solve`", "Speed-up", "Our aim"], rows),
    )


if __name__ == "__main__":
    main()
