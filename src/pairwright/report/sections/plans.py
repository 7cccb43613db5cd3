"""The sections that only a plan has: what it adds later, what it is worth, and how its total varies."""

from functools import partial

import numpy as np

from pairwright.model.answers import Status
from pairwright.model.words import counted
from pairwright.record import tables
from pairwright.record.pairs import Columns, free_name
from pairwright.record.record import Record
from pairwright.report.section import SCREENFUL, Section
from pairwright.report.sections.placements import pair_columns
from pairwright.report.text import Number, figure, percent, rounded
from pairwright.report.wording import FIGURE_NAMES, measured, noun, qualified

_NEUTRAL = "best on the mean"
_MEANINGS = {
    "value_of_stochastic_solution": "what this plan gains over planning on mean weights",
    "value_of_perfect_information": "what knowing the scenario in advance would gain over this plan",
}


def added_later(record: Record) -> Section | None:
    """The further pairs. A terminal has room for them only if there is one scenario."""
    later = record.later
    if not later:
        return None
    columns = pair_columns(record, later.pairs)
    if len(later) == 1:
        return Section("later", f"Add later ({later.names[0]})", columns, keep=len(record.names), sheet=False)
    scenario = free_name("scenario", columns)
    columns = {scenario: later.parts.owner.tolist(), **columns}
    return Section(
        "later", "Add later", columns, {scenario: later.names.__getitem__}, layout="detail", sheet=False
    )


def worth(record: Record) -> Section | None:
    """The plan's value beside those of simpler policies."""
    figures = record.answer.figures
    if not figures:
        return None
    rows: dict[str, str] = {} if "value" in figures else {"this plan": rounded(record.answer.value)}
    names = FIGURE_NAMES | ({"value": "risk-adjusted value"} if record.risk else {})
    rows |= {names.get(name, name): qualified(f) for name, f in figures.items() if name not in _MEANINGS}
    notes = [
        f"{FIGURE_NAMES[name].capitalize()}: {qualified(figures[name])} ({meaning})."
        for name, meaning in _MEANINGS.items()
        if name in figures and figures[name].value is not None
    ]
    title = "Expected cost" if record.minimize else "What it is worth"
    title = measured(record).capitalize() if record.risk else title
    return Section("worth", title, _figures(rows), notes=notes, layout="figures", sheet=False)


def caution(record: Record) -> Section | None:
    """What avoiding the worst outcomes gains and costs, beside the plan with the best mean."""
    risk, neutral, chances = record.risk, record.answer.neutral, record.chances
    if risk is None or neutral is None or not chances.any():
        return None
    sign = -1.0 if record.minimize else 1.0
    gains = sign * np.column_stack([record.outcomes, neutral.outcomes])
    rows = {
        "risk-adjusted": risk.measure(gains, chances),
        "mean": chances @ gains,
        "worst outcome": gains[chances > 0].min(axis=0),
        "best outcome": gains[chances > 0].max(axis=0),
    }
    own, other = (sign * np.array([*rows.values()]) + 0.0).T.tolist()
    gained, lost = rounded(sign * (own[0] - other[0]) + 0.0), rounded(sign * (other[1] - own[1]) + 0.0)
    notes = [f"Caution gains {gained} in the risk-adjusted total, and gives up {lost} of the mean."]
    if neutral.status not in (Status.OPTIMAL, Status.WITHIN_GAP):
        notes.append("The search for the best mean was cut short, so caution may cost more.")
    columns = {"figure": list(rows), "this plan": own, _NEUTRAL: other}
    return Section(
        "caution", "What caution costs", columns, {"this plan": rounded, _NEUTRAL: rounded}, notes=notes
    )


def spread(record: Record) -> Section | None:
    """The statistics of a completed plan."""
    known = record.answer.spread
    if known is None or known.valued == known.total == 1:
        return None
    rows = {
        "mean": known.mean,
        "standard error": known.standard_error,
        "standard deviation": known.deviation,
        f"worst ({known.worst_scenario})": known.worst,
        **{f"{percent(share)} quantile": value for share, value in known.quantiles.items()},
        f"best ({known.best_scenario})": known.best,
    }
    lead = []
    if known.failed:
        lead.append(
            f"Left out: {counted(known.failed, 'scenario')} in which the first stage cannot be completed."
        )
    if known.valued + known.failed != known.total:
        lead.append("Left out: the scenarios that were not reached in time.")
    columns = _figures({name: rounded(value) for name, value in rows.items() if value is not None})
    title = f"Spread over {counted(known.valued, 'scenario')}"
    return Section("spread", title, columns, lead=lead, is_warning=bool(lead), layout="figures")


def _figures(rows: dict[str, str]) -> Columns:
    return {"figure": list(rows), "value": [*map(Number, rows.values())]}


def scenarios(record: Record) -> Section | None:
    """The scenarios one by one; many of them from the worst to the best."""
    if not record.is_plan:
        return None
    later, totals = record.later, record.outcomes
    sheet = partial(tables.scenarios, record)
    if len(later) < 2:
        return Section("scenarios", "", {}, sheet=sheet)
    ranked = np.argsort(-totals if record.minimize else totals, kind="stable")
    order = ranked if len(later) > SCREENFUL else np.arange(len(later))
    columns = {
        "scenario": order.tolist(),
        "total": totals[order].tolist(),
        **({_NEUTRAL: neutral.outcomes[order].tolist()} if (neutral := record.answer.neutral) else {}),
        "chance": record.chances[order].tolist(),
        f"{noun(record)}s later": later.parts.lengths[order].tolist(),
    }
    return Section(
        "scenarios",
        f"Scenarios ({len(later):,})",
        columns,
        {
            "scenario": later.names.__getitem__,
            "total": rounded,
            _NEUTRAL: rounded,
            "chance": lambda p: Number(percent(p)),
        },
        lead=[] if record.answer.spread else [_range(record, ranked[0], ranked[-1])],
        keep=2,
        from_both_ends=True,
        sheet=sheet,
    )


def _range(record: Record, worst: int, best: int) -> str:
    names, totals, chances = record.later.names, record.outcomes, record.chances
    above = totals - totals[worst]  # equal totals then give exactly 0
    deviation = float(np.sqrt(chances @ (above - chances @ above) ** 2))
    return (
        f"The total runs from {rounded(totals[worst])} at worst ({names[worst]}) to {rounded(totals[best])} at "
        f"best ({names[best]}), with a standard deviation of {figure(deviation, 4)}."
    )
