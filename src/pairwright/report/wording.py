"""What an answer means, in plain sentences."""

from itertools import takewhile

from pairwright.model.answers import Figure, Status
from pairwright.model.words import counted, listing
from pairwright.record.record import Record
from pairwright.report.text import figure, percent

FIGURE_NAMES = {
    "all_now": "deciding everything now",
    "all_later": "deciding everything later",
    "mean_plan": "planning on mean weights",
    "perfect_information": "knowing the scenario in advance",
    "value_of_stochastic_solution": "value of the stochastic solution",
    "value_of_perfect_information": "value of perfect information",
    "value": "expected value",
    "gap": "distance from the optimum",
}

_STATUS_NAMES = {
    Status.OPTIMAL: "Optimal",
    Status.WITHIN_GAP: "Within the gap",
    Status.TIME_LIMIT: "Time limit reached",
    Status.INTERRUPTED: "Interrupted",
    Status.APPROXIMATE: "Approximate",
    Status.INFEASIBLE: "Infeasible",
    Status.UNKNOWN: "No answer",
}


_TONES = {Status.OPTIMAL: "good", Status.WITHIN_GAP: "good", Status.INFEASIBLE: "bad", Status.UNKNOWN: "bad"}


def tone(record: Record) -> str:
    return "bad" if record.violations else _TONES.get(record.answer.status, "warning")


def total(record: Record) -> str:
    """Name what the value is the sum of."""
    if record.ranks is not None and record.names[2] == "rank":
        return "total rank"
    if record.minimize and record.names[2] == "distance":
        return "total distance"
    return "total cost" if record.minimize else "total weight"


def measured(record: Record) -> str:
    """Name what the value is."""
    kind = "risk-adjusted " if record.risk else "expected " if record.is_plan else ""
    return f"{kind}{total(record)}"


def headline(record: Record) -> str:
    """Return the status and the value in one line."""
    answer = record.answer
    status = _STATUS_NAMES[answer.status]
    if answer.status is Status.INFEASIBLE:
        return f"{status}: the rules cannot all hold."
    if record.edges is None:
        return f"{status}: stopped before finding a solution or proving that there is none."
    pairs = counted(len(record.edges), noun(record))
    if not record.is_plan:
        return f"{status}: {pairs} with a {_net(record, answer.value)}."
    if answer.value is None:
        return f"{status}: {pairs} now."
    if record.risk:
        cautious = f"a {measured(record)} of {figure(answer.value)}"
        return f"{status}: {pairs} now, for {cautious} and an expected {_net(record, answer.expected)}."
    return f"{status}: {pairs} now, for an expected {_net(record, answer.value)}."


def _net(record: Record, value: float | None) -> str:
    text, penalty = f"{total(record)} of {figure(value)}", record.answer.penalty
    return (
        f"{text}, {'including' if record.minimize else 'after'} a penalty of {figure(penalty)}"
        if penalty
        else text
    )


def claims(record: Record) -> list[str]:
    """Return what follows the headline: the proof, and any guarantee or lottery."""
    answer, sentences = record.answer, [_proof(record)]
    if record.risk and record.edges is not None:
        sentences.insert(0, f"The risk-adjusted total is {record.risk.meaning}.")
    if unproven := [
        own.objective for own in answer.levels if own.value != own.bound and own.objective != "total"
    ]:
        sentences.append(f"It is not proven to be the best on {listing(unproven)}.")
    if answer.guarantee:
        sentences.append(f"Guarantee: {answer.guarantee.text}")
    if answer.lottery is not None:
        sentences.append(f"Ties were drawn by lottery. To repeat the draw, use --seed {answer.lottery}.")
    return sentences


def _proof(record: Record) -> str:
    """Return what is known about better solutions."""
    answer = record.answer
    if answer.status is Status.INFEASIBLE:
        return answer.conflict.message if answer.conflict else ""
    if record.edges is None:
        return "Allow more time with --time-limit, or loosen the minimums."
    rival = "completion of this first stage" if answer.spread else "plan" if record.is_plan else "matching"
    if record.rules is not None and record.rules.size == "max":
        rival += " of this size"
    if earlier := [*takewhile("total".__ne__, (level.objective for level in answer.levels))]:
        rival += f" that is as good on {listing(earlier)}"
    if answer.bound is None or answer.gap is None:
        return "No bound is proven."
    limit = f"{'costs less' if record.minimize else 'is worth more'} than {figure(answer.bound)}"
    if answer.status is Status.OPTIMAL:
        return f"No {rival} does better: the bound is {figure(answer.bound)}, and the gap is 0."
    if record.violations:
        return f"No {rival} that keeps every quota {limit} (the bound)."
    advice = {
        Status.WITHIN_GAP: " Use --gap 0 for a proven optimum.",
        Status.TIME_LIMIT: " A longer --time-limit may narrow it.",
    }
    return (
        f"No {rival} {limit} (the bound), so the gap is {percent(answer.gap)}.{advice.get(answer.status, '')}"
    )


def noun(record: Record) -> str:
    return "edge" if record.kind == "two-stage-tree" else "pair"


def qualified(number: Figure) -> str:
    """Return a figure with how far it can be trusted.

    >>> qualified(Figure(4.0, "at_most")), qualified(Figure(2.0, "estimate", (1.5, 2.5)))
    ('at most 4', 'about 2 (95%: 1.5 to 2.5)')
    """
    if number.value is None:
        return "not possible" if number.kind == "exact" else "not known"
    prefix = {"exact": "", "at_least": "at least ", "at_most": "at most ", "estimate": "about "}[number.kind]
    interval = (
        number.interval and f" (95%: {figure(number.interval[0], 7)} to {figure(number.interval[1], 7)})"
    )
    return f"{prefix}{figure(number.value, 7)}{interval or ''}"
