"""Odd sets with teeth prove a b-matching's optimum, and no forgery of them proves too much."""

import json
from dataclasses import replace

import numpy as np
from flow_cases import general_problem

import pairwright as pw
from pairwright.checker.bounds import prove
from pairwright.engine.control import Control
from pairwright.matching import auto

# Two triangles joined by three rungs. With two edges at each vertex, halves of the triangles and whole rungs give 36.
PRISM = [("a", "b", 2), ("b", "c", 2), ("a", "c", 2), ("x", "y", 2), ("y", "z", 2), ("x", "z", 2)]
PRISM += [("a", "x", 10), ("b", "y", 10), ("c", "z", 10)]


def test_the_proof_is_saved_where_a_reader_without_teeth_does_not_look():
    problem = pw.Matching(PRISM, capacity=2, general=True)
    saved = json.loads(pw.solve(problem).to_json())
    assert (saved["format"], saved["value"], saved["certificate"]) == (1, 34, None)
    assert pw.verify(problem, saved).proven_bound == 34


def test_forged_teeth_never_prove_less_than_the_optimum():
    forged = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        problem = general_problem(rng, 12, 30, "whole")
        answer = auto.solve(problem, Control())
        if not (answer.certificate and answer.certificate.has_teeth):
            continue
        (prices,) = answer.certificate.rules
        sets, teeth = prices.odd_sets, prices.odd_sets.teeth
        for _ in range(20):
            picked = rng.integers(0, len(teeth.edge), rng.integers(0, 6)) if len(teeth.edge) else teeth.edge
            edge = np.where(rng.random(len(picked)) < 0.2, rng.integers(0, 30), teeth.edge[picked])
            full = np.where(rng.random(12) < 0.5, sets.home, -1)
            other = replace(teeth, edge=edge, first=teeth.first[picked], full=full)
            lie = replace(prices, odd_sets=replace(sets, price=sets.price * rng.choice([1, 3]), teeth=other))
            if proof := prove(problem, answer, replace(answer.certificate, rules=(lie,))):
                forged += 1
                assert proof.bound >= problem.sign * answer.value - 1e-9
    assert forged > 50
