"""The parts of the terminal answer that only a plan has: what it is worth, and how its total varies."""

import math
from typing import Any

from pairwright.model.answers import Spread
from pairwright.model.words import counted
from pairwright.record.record import Record
from pairwright.report.text import Number, Screen, figure, percent
from pairwright.report.wording import FIGURE_NAMES, noun, qualified, spread_figures

_MEANINGS = {
    "value_of_stochastic_solution": "what this plan gains over planning on mean weights",
    "value_of_perfect_information": "what knowing the scenario in advance would gain over this plan",
}


def comparisons(record: Record, screen: Screen) -> list[str]:
    """Return the plan's value beside those of simpler policies."""
    figures = record.answer.figures
    if not figures:
        return []
    rows = {} if "value" in figures else {"this plan": figure(record.answer.value, 7)}
    rows |= {
        FIGURE_NAMES.get(name, name): qualified(f) for name, f in figures.items() if name not in _MEANINGS
    }
    lines = [screen.style("Expected cost" if record.minimize else "What it is worth", "bold")]
    lines += screen.table([("", list(rows)), ("", [*map(Number, rows.values())])])
    for name, meaning in _MEANINGS.items():
        if name in figures and figures[name].value is not None:
            sentence = f"{FIGURE_NAMES[name].capitalize()}: {qualified(figures[name])} ({meaning})."
            lines += screen.paragraph(sentence, indent=True)
    return lines


def scenarios(record: Record, screen: Screen, rows: int | None) -> list[str]:
    """Return the spread of the total, and the scenarios one by one."""
    spread, outcomes = record.answer.spread, record.outcomes
    if spread and (spread.valued > 1 or spread.failed or spread.total != 1):
        lines = _spread(spread, screen)
        if not outcomes or (rows is not None and len(outcomes) > rows):
            return lines
    elif len(outcomes) > 1:
        lines = [screen.style(f"Scenarios ({len(outcomes):,})", "bold"), *_range(record, screen)]
    else:
        return []

    names = list(outcomes)
    cut = rows is not None and len(names) > rows
    if cut:
        ranked = sorted(names, key=outcomes.__getitem__, reverse=record.minimize)
        names = ranked[:5] + ranked[-5:]
    columns: list[tuple[str, list[Any]]] = [
        ("scenario", names),
        ("total", [Number(figure(outcomes[name], 7)) for name in names]),
        ("chance", [Number(percent(record.probabilities.get(name, 0))) for name in names]),
        (f"{noun(record)}s later", [len(record.later[name]) for name in names]),
    ]
    lines += screen.table(columns, keep=2)
    note = "These are the 5 worst and the 5 best; --all lists every scenario. " * cut
    return lines + screen.paragraph(
        f"{note}Use -o to save each scenario's {noun(record)}s.", "dim", indent=True
    )


def _range(record: Record, screen: Screen) -> list[str]:
    outcomes = record.outcomes
    chances = [record.probabilities.get(name, 0) for name in outcomes]
    mean = math.fsum(p * total for p, total in zip(chances, outcomes.values(), strict=True))
    variance = math.fsum(p * (total - mean) ** 2 for p, total in zip(chances, outcomes.values(), strict=True))
    worst, *_, best = sorted(outcomes, key=outcomes.__getitem__, reverse=record.minimize)
    text = (
        f"The total runs from {figure(outcomes[worst], 7)} at worst ({worst}) to {figure(outcomes[best], 7)} at "
        f"best ({best}), with a standard deviation of {figure(math.sqrt(variance), 4)}."
    )
    return screen.paragraph(text, indent=True)


def _spread(spread: Spread, screen: Screen) -> list[str]:
    lines = screen.paragraph(f"Spread over {counted(spread.valued, 'scenario')}", "bold")
    if spread.failed:
        text = f"Left out: {counted(spread.failed, 'scenario')} in which the first stage cannot be completed."
        lines += screen.paragraph(text, "bad", indent=True)
    if spread.total is None or spread.valued + spread.failed < spread.total:
        lines += screen.paragraph(
            "Left out: the scenarios that were not reached in time.", "warning", indent=True
        )
    known = {name: Number(figure(value, 7)) for name, value in spread_figures(spread).items()}
    return lines + screen.table([("", list(known)), ("", list(known.values()))])
