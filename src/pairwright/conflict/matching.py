"""Explain an infeasible matching by a small set of rules that cannot hold together.

Reasons that can be checked by counting come first. Only if there is none does a solver search for an irreducible set.
"""

from collections.abc import Sequence
from dataclasses import replace

from pairwright.conflict.counting import Counting
from pairwright.conflict.irreducible import narrow
from pairwright.engine.control import Control
from pairwright.matching.flow.min_cost import any_flow
from pairwright.matching.flow.network import find_network
from pairwright.model.answers import Conflict, ConflictRule
from pairwright.model.arrays import Ints
from pairwright.model.problems import MatchProblem
from pairwright.model.words import LISTED, listing

# Up to this many edges, a solver narrows down the rules in a moment.
_QUICK_EDGES = 3000


def explain(problem: MatchProblem, control: Control, cut: Ints | None = None) -> Conflict:
    """Say why a problem that is known to be infeasible has no solution.

    The rules named are infeasible together whatever the time limit. With more time there may be fewer of them.
    The `cut` of a flow that has already failed saves time.
    """
    counting = Counting(problem.graph, problem.rules)
    return by_counting(counting, control, cut) or by_solver(counting, control)


def by_counting(counting: Counting, control: Control, cut: Ints | None = None) -> Conflict | None:
    """Try the arguments that need no solver. Totals name whole kinds of rule, so far fewer may do."""
    if (
        conflict := counting.at_a_glance()
        or _by_flow(counting, control, cut)
        or counting.by_nesting()
        or counting.by_matching(control)
    ):
        return conflict
    totals = counting.by_totals()
    if totals and len(totals.rules) > LISTED and counting.graph.m <= _QUICK_EDGES:
        narrowed = by_solver(counting, control)
        return narrowed if 2 * len(narrowed.rules) <= len(totals.rules) else totals
    return totals


def _by_flow(counting: Counting, control: Control, known: Ints | None) -> Conflict | None:
    """On two sides, the cut that stops a flow is a reason. Small problems can afford to look for a shorter one."""
    if counting.graph.m <= _QUICK_EDGES:
        return None
    if known is not None and (conflict := counting.by_cut(known)):
        return conflict
    network = find_network(counting.graph, counting.rules)
    return counting.by_cut(cut) if network and len(cut := any_flow(network, control).cut) else None


def by_solver(counting: Counting, control: Control) -> Conflict:
    """Narrow down infeasible rules, and stop as soon as counting explains what is left."""
    limits, smallest = narrow(counting.rows, control, lambda limits: counting.by_sums(limits) is not None)
    return counting.by_sums(limits) or together(counting.named(limits), smallest)


def together(rules: Sequence[ConflictRule], smallest: bool) -> Conflict:
    """List rules that have no simpler explanation. `smallest` says that each of them is needed."""
    sides = []
    rules = list(dict.fromkeys(replace(rule, side="max") if rule.limit is None else rule for rule in rules))
    for side, word in ("min", "minimum"), ("max", "maximum"):
        if names := [
            f"{rule.name} ({rule.limit:,})" for rule in rules if rule.side == side and rule.limit is not None
        ]:
            sides.append(f"the {word}{'s' * (len(names) > 1)} of {listing(names)}")
    sides += [rule.name for rule in rules if rule.limit is None][:LISTED]
    ending = "Without any one of them the others can." if smallest else "Fewer of them may conflict too."
    message = f"These {len(rules):,} rules cannot hold together: {', with '.join(sides)}. {ending}"
    if len(rules) == 1:
        message = f"No choice of edges keeps {sides[0]}."
    return Conflict(message, tuple(rules))
