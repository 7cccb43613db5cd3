"""Time the objectives beside the plain solve and beside HiGHS, and count who wins a lottery.

Times are CPU seconds of `pw.solve` on one thread, its check included, for a problem that was read before. The public
cases need preflib/, sdu/ and midl/ in the folder that PAIRWRIGHT_DATA names.
"""

import os
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from harness import flow_families as families
from harness.common import (
    GAP,
    cpu_timed,
    duration,
    machine,
    percent,
    publish,
    require,
    table,
    tell,
    times,
    verdict,
)
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import coo_array
from scipy.stats import chisquare

import pairwright as pw
from pairwright.model.answers import relative_gap
from pairwright.model.objectives import spelled

DRAWS = 2000
MIDL_FLOOR = 0.944839
# The floors and totals of the runs that Kobren, Saha and McCallum keep in github.com/iesl/fair-matching.
STORED_RUNS = [["FairIR, stored run", 0.928, 201.834, ""], ["FairFlow, stored run", 0.945, 197.201, ""]]


def solved(problem: pw.Matching, repeats: int = 3, **settings: Any) -> tuple[float, pw.Result]:
    seconds, result = cpu_timed(partial(pw.solve, problem, threads=1, **settings), repeats)
    require(pw.verify(problem, result), "pairwright")
    return seconds, result


def students() -> str:
    edges = families.students(np.random.default_rng(0), 20_000).edges
    wishes = edges.with_columns(rank=11 - edges["weight"]).drop("weight")
    make = partial(
        pw.Matching,
        wishes,
        u="student",
        v="project",
        bipartite=True,
        capacity="project=6",
        quota="supervisor=18",
    )
    plain, _ = solved(make())
    rows = [["none", duration(plain), "", "", ""]]
    for objective in ("most-best", "fewest-worst", "worst", "even:project"):
        tell(objective)
        seconds, result = solved(make(objective=objective))
        is_met = seconds <= 10 * plain and result.status == "optimal"
        rows.append(
            [f"`{objective}`", duration(seconds), times(seconds / plain), result.status, verdict(is_met)]
        )
    seconds, result = solved(make(), lottery=True)
    rows.append(["`--lottery`", duration(seconds), times(seconds / plain), result.status, ""])
    return table(["20,000 students", "Time", "Of the plain solve", "Status", "At most 10×"], rows)


def reviewers() -> str:
    """The last run has the default gap, and shows what is proven when the time is up."""
    rows = []
    for seed, regions, gap in (0, 0, 0.01), (1, 0, 0.01), (2, 0, 0.01), (0, 8, 0.01), (0, 0, GAP):
        tell(name := f"seed {seed}{', one a region' if regions else ''}")
        edges = families.reviewers(np.random.default_rng(seed), regions).edges
        rules: dict[str, Any] = {
            "capacity": ["paper=3..3", "reviewer=6"],
            "quota": "paper,region=1" if regions else None,
        }
        problem = pw.Matching(edges, u="paper", v="reviewer", bipartite=True, objective="fair:paper", **rules)
        seconds, result = solved(problem, 1, gap=gap, time_limit=10)
        _, floor, bound, plain = result.levels[0]
        assert isinstance(floor, float) and isinstance(bound, float)
        proven = relative_gap(floor, bound)
        figures = [gap, plain, floor, percent(proven), percent(result.gap)]
        rows.append([name, *figures, duration(seconds), verdict(proven <= 0.01)])
    header = ["`--gap`", "Plain floor", "Floor", "Its gap", "Gap of the total", "Time", "1% in 10 s"]
    return table(["`reviewers`, `fair:paper`", *header], rows)


def public_cases(data: Path) -> str:
    bids = data / "preflib"
    glasgow = partial(
        pw.Matching, bids / "00038-00000007.soi", join=bids / "projects.csv", quotas=bids / "supervisors.csv"
    )
    cases = {
        "Glasgow, `most-best`": glasgow(objective="most-best"),
        "Glasgow, `fewest-worst`": glasgow(objective="fewest-worst"),
        "SDU, `worst`": pw.Matching(
            data / "sdu/wishes.csv", capacities=data / "sdu/teams.csv", objective="worst"
        ),
    }
    rows = []
    for name, problem in cases.items():
        tell(name)
        seconds, result = solved(problem, 1)
        rows.append(
            [name, spelled(result.levels[0].value), spelled(result.value), result.status, duration(seconds)]
        )
    return table(["Case", "Value", "Total rank", "Status", "Time"], rows)


def midl(data: Path) -> str:
    problem = pw.Matching(
        data / "midl/scores.csv", capacity=["paper=3..3", "reviewer=4"], objective="fair:paper"
    )
    ours, result = solved(problem, gap=0)
    graph, weight = problem.model.graph, problem.model.weight

    def sums(ends: np.ndarray, amounts: np.ndarray) -> coo_array:
        return coo_array((amounts, (ends - ends.min(), np.arange(graph.m))))

    rules = [
        LinearConstraint(sums(graph.u, np.ones(graph.m)), 3, 3),
        LinearConstraint(sums(graph.v, np.ones(graph.m)), 0, 4),
        LinearConstraint(sums(graph.u, weight), MIDL_FLOOR - 5e-7),
    ]
    theirs, peer = cpu_timed(
        partial(milp, -weight, constraints=rules, integrality=1, bounds=(0, 1), options={"mip_rel_gap": 0})
    )
    require(
        result.status == "optimal" and np.isclose(-peer.fun, result.value or 0, rtol=1e-9),
        "pairwright or HiGHS",
    )
    rows = [
        [
            "pairwright",
            result.levels[0].value,
            spelled(result.value),
            f"{duration(ours)}, {verdict(ours < theirs)}",
        ],
        ["HiGHS, given the floor", MIDL_FLOOR, spelled(-peer.fun), duration(theirs)],
    ]
    return table(["MIDL, `fair:paper`", "Floor", "Total", "Time"], [*rows, *STORED_RUNS])


def lottery() -> str:
    """Ten people have the same two wishes, for three places each."""
    wishes = [(person, option, score) for person in range(10) for option, score in (("art", 2), ("law", 1))]
    problem = pw.Matching(wishes, capacities={"art": 3, "law": 3})
    results = [pw.solve(problem, lottery=True, seed=seed) for seed in range(DRAWS)]
    wins = Counter(person for result in results for person, option in result.pairs if option == "art")
    counts, values = [wins[person] for person in range(10)], {result.value for result in results}
    return (
        f"In {DRAWS:,} lotteries, ten people with the same wishes won one of three places from {min(counts)} to "
        f"{max(counts)} times (chi-squared p = {chisquare(counts).pvalue:.2f}). Distinct values: {len(values)}."
    )


def main() -> None:
    data = os.environ.get("PAIRWRIGHT_DATA")
    public = [public_cases(Path(data)), midl(Path(data))] if data else []
    publish("objectives", machine("highspy", "scipy"), students(), reviewers(), *public, lottery())


if __name__ == "__main__":
    main()
