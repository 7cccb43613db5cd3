"""Seeded properties of `solve`, from the caller's tables to the caller's labels."""

import random
from collections import Counter
from itertools import combinations

import polars as pl
import pytest

import pairwright as pw

COLORS = ("red", "green", "blue")


def random_edges(rng, n, m, lowest=-3):
    ends = (rng.sample(range(n), 2) for _ in range(m))
    return [(f"v{u}", f"v{v}", rng.randint(lowest, 40), rng.choice(COLORS)) for u, v in ends]


def random_rules(rng, edges):
    used = sorted({edge[3] for edge in edges})
    lo = [rng.choice([0, 0, 0, 1]) for _ in used]
    return {
        "quotas": pl.DataFrame({"color": used, "min": lo, "max": [k + rng.randint(0, 2) for k in lo]}),
        "capacity": rng.choice([1, 1, 2]),
        "size": rng.choice(["any", "any", "max", "perfect", 2]),
        "minimize": rng.random() < 0.3,
    }


def brute_force(edges, quotas, capacity, size, minimize):
    vertices, sign = {end for edge in edges for end in edge[:2]}, -1 if minimize else 1
    scores = []
    for chosen in (subset for k in range(len(edges) + 1) for subset in combinations(edges, k)):
        degree, used = (
            Counter(end for edge in chosen for end in edge[:2]),
            Counter(edge[3] for edge in chosen),
        )
        if (
            max(degree.values(), default=0) <= capacity
            and all(lo <= used[color] <= hi for color, lo, hi in quotas.rows())
            and (size != "perfect" or set(degree) == vertices)
            and size in ("any", "max", "perfect", len(chosen))
        ):
            scores.append((len(chosen) * (size == "max"), sign * sum(edge[2] for edge in chosen)))
    return sign * max(scores)[1] if scores else None


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_the_optimum_is_that_of_brute_force(method):
    statuses = set()
    for seed in range(80):
        rng = random.Random(seed)
        edges = random_edges(rng, rng.randint(2, 7), rng.randint(1, 8))
        rules = random_rules(rng, edges)
        problem = pw.Matching(edges, **rules)
        result = pw.solve(problem, method=method, gap=0)
        assert result.value == brute_force(edges, **rules), seed
        assert pw.verify(problem, result.to_dict()), seed
        assert (result.conflict is not None) == (result.status == "infeasible")
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


def matching_case(rng):
    return random_edges(rng, 30, 120), lambda edges: pw.Matching(edges, quota=3), slice(2, 3)


def plan_case(kind):
    def case(rng):
        ring = [(f"v{k}", f"v{(k + 1) % 9}") for k in range(9)]
        ends = ring + [edge[:2] for edge in random_edges(rng, 9, 12)]
        edges = [(*pair, rng.randint(5, 24), *(rng.randint(0, 25) for _ in "abc")) for pair in ends]
        headers = ["u", "v", "now", "a", "b", "c"]
        return edges, lambda edges: kind(pl.DataFrame(edges, headers, orient="row")), slice(2, 6)

    return case


each_kind = pytest.mark.parametrize(
    "case",
    [matching_case, plan_case(pw.TwoStageMatching), plan_case(pw.TwoStageTree)],
    ids=["match", "plan", "tree"],
)


def optimum(problem):
    result = pw.solve(problem, gap=0, figures=False)
    assert result.status == "optimal"
    return result.value


@each_kind
@pytest.mark.parametrize("seed", range(4))
def test_shuffling_rows_and_renaming_ids_leave_the_optimum_alone(case, seed):
    rng = random.Random(seed)
    edges, build, _ = case(rng)
    names = {f"v{k}": f"{name:03}" for k, name in enumerate(rng.sample(range(999), 30))}
    changed = [(names[v], names[u], *rest) for u, v, *rest in rng.sample(edges, len(edges))]
    assert optimum(build(changed)) == pytest.approx(optimum(build(edges)), rel=1e-12)


@each_kind
@pytest.mark.parametrize("scale", [1e-9, 1e9])
@pytest.mark.parametrize("seed", range(3))
def test_scaling_the_weights_scales_the_optimum(case, scale, seed):
    edges, build, weights = case(random.Random(seed))
    scaled = [(*edge[:2], *(w * scale for w in edge[weights]), *edge[weights.stop :]) for edge in edges]
    assert optimum(build(scaled)) / scale == pytest.approx(optimum(build(edges)), rel=1e-9)


def large_matching_case(rng):
    return (
        random_edges(rng, 300, 3000, 1),
        lambda edges: pw.Matching(edges, quotas={"red": 20, "blue": 35}),
        None,
    )


@pytest.mark.parametrize(
    "case", [large_matching_case, plan_case(pw.TwoStageMatching), plan_case(pw.TwoStageTree)]
)
def test_a_seed_gives_the_same_answer_on_one_thread_and_on_two(case):
    edges, build, _ = case(random.Random(5))
    one, two = (pw.solve(build(edges), seed=3, threads=threads).to_dict() for threads in (1, 2))
    for field in ("status", "value", "bound", "edges", "now", "later", "quotas"):
        assert one.get(field) == two.get(field), field
