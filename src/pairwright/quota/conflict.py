"""Explain an infeasible matching by a small set of rules that cannot hold together.

Reasons that can be checked by counting come first. Only if there is none does a solver search for an irreducible set.
"""

from collections.abc import Sequence

from pairwright.engine.budget import Budget
from pairwright.engine.infeasible import irreducible, priced_limits
from pairwright.model.answers import Conflict, ConflictRule
from pairwright.model.problems import MatchProblem
from pairwright.quota.counting import Counting, listing


def explain(problem: MatchProblem, budget: Budget) -> Conflict:
    """Say why a problem that is known to be infeasible has no solution.

    The rules named are infeasible together whatever the budget. With more time there may be fewer of them.
    """
    counting = Counting(problem.graph, problem.rules)
    return counting.at_a_glance() or counting.by_matching(budget) or by_solver(counting, budget)


def by_solver(counting: Counting, budget: Budget) -> Conflict:
    """Narrow down infeasible rules, by the LP if it is infeasible too, and then by trial."""
    rows = counting.rows
    limits = priced_limits(rows, rows.limits(), budget) or rows.limits()
    if counted := counting.by_sums(limits):
        return counted
    limits, smallest = irreducible(rows, limits, budget)
    return counting.by_sums(limits) or together(counting.named(limits), smallest)


def together(rules: Sequence[ConflictRule], smallest: bool) -> Conflict:
    """List rules that have no simpler explanation. `smallest` says that each of them is needed."""
    stated = listing(
        [f"{rule.name}: at {'least' if rule.side == 'min' else 'most'} {rule.limit}" for rule in rules], "; "
    )
    ending = "Without any one of them the others can." if smallest else "The search for fewer was cut short."
    return Conflict(f"These {len(rules)} rules cannot hold together: {stated}. {ending}", tuple(rules))
