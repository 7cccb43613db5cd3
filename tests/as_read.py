"""What a problem says, in plain values that a test can spell out."""

import math
import warnings

import pytest

import pairwright as pw
from pairwright.model.limits import UNLIMITED


def read(edges, kind=pw.Matching, **options):
    """Build a problem. Its warnings are left in `notes`."""
    with warnings.catch_warnings(action="ignore", category=pw.InputWarning):
        return kind(edges, **options)


def refusal(edges, kind=pw.Matching, **options):
    with pytest.raises(pw.InputError) as caught:
        read(edges, kind, **options)
    return str(caught.value)


def told(problem, level=None):
    """Return the notes before the last, which only says what was read."""
    assert problem.model.graph.description in problem.notes[-1].text
    return "\n".join(note.text for note in problem.notes[:-1] if level in (None, note.level))


def edges_of(problem):
    """Return `(u, v, weight)` or `(u, v, now, later...)` for each edge, with None for what is not available."""
    model, graph = problem.model, problem.model.graph
    stages = [model.weight] if hasattr(model, "weight") else [model.now, *model.later]
    return [
        (graph.labels[u], graph.labels[v], *(None if math.isnan(w[e]) else w[e] for w in stages))
        for e, (u, v) in enumerate(zip(graph.u, graph.v, strict=True))
    ]


def _span(lo, hi):
    return int(lo), None if hi == UNLIMITED else int(hi)


def quotas_of(problem):
    """Return each group's minimum, maximum and edges, by its key."""
    return {
        key if len(key) > 1 else key[0]: (*_span(lo, hi), [e for e, own in enumerate(g.group) if own == k])
        for g in problem.model.rules.groupings
        for k, (key, lo, hi) in enumerate(zip(g.keys, g.lo, g.hi, strict=True))
    }


def capacities_of(problem):
    """Return the minimum and maximum of each vertex that has others than 0 and 1."""
    rules = problem.model.rules
    spans = zip(problem.model.graph.labels, map(_span, rules.lo, rules.hi), strict=True)
    return {label: span for label, span in spans if span != (0, 1)}


def chances_of(problem):
    return dict(zip(problem.model.scenarios, problem.model.probabilities.tolist(), strict=True))
