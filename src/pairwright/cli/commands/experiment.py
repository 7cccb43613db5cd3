"""`pairwright experiment`."""

import json
import sys
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Literal

import pairwright as pw
from pairwright.cli.console import screen_of, show
from pairwright.cli.exits import Exit
from pairwright.cli.options import option, output, solving
from pairwright.model.words import counted
from pairwright.report.text import Number

if TYPE_CHECKING:
    from pairwright.api.experiment.design import Row, Summary

design = partial(option, "The experiment")

_LEGEND = (
    "Each instance is a complete bipartite graph of 10 + 10 vertices. The ratio is a method's value over the "
    "optimum, which {reference} proves. Now is the percentage of the 10 pairs taken in the first stage, and "
    "deviation its distance from the optimum's. Each is given as minimum, mean and maximum, beside the mean in "
    "Tables 3 and 4 of Escoffier, Gourvès, Monnot and Spanjaard (2010)."
)


def command(
    *,
    instances: Annotated[int, design("N", "Random instances for each row.")] = 100,
    scenarios: Annotated[str | None, design("R,R", "The numbers of scenarios (2,3,5,10,20).")] = None,
    reference: Annotated[
        Literal["auto", "mip"], design("auto|mip", "The method that proves the optima. mip is far slower.")
    ] = "auto",
    seed: Annotated[int, design("N", "The same seed gives the same instances.")] = 0,
    threads: Annotated[int | None, solving("N", "How many threads to use (all).")] = None,
    as_json: Annotated[bool, output(None, "Print the rows as JSON.", "--json")] = False,
) -> None:
    """Rerun the two-stage paper's Tables 3 and 4: each method against the optimum.

    Example: pairwright experiment --instances 10
    """
    from pairwright.api.experiment.run import experiment

    screen = screen_of(sys.stdout)
    rows: list[Row] = []

    def on_row(row: "Row") -> None:
        if not as_json:
            legend = [] if rows else screen.paragraph(_LEGEND.format(reference=reference))
            sizes = counted(row.scenarios, "scenario"), counted(row.instances, "instance")
            title = screen.style(", ".join([row.family.capitalize(), *sizes]), "bold")
            show("\n".join([*legend, "", title, *screen.table(_columns(row))]))
        rows.append(row)

    finished = experiment(
        on_row,
        instances=instances,
        scenarios=_counts(scenarios),
        reference=reference,
        seed=seed,
        threads=threads,
    )
    if as_json:
        show(json.dumps({"format": 1, "seed": seed, "rows": [_plain(row) for row in rows]}))
    elif rows:
        title = screen.style("Mean ratio to the optimum (the paper's in brackets)", "bold")
        show("\n".join(["", title, *screen.table(_overview(rows))]))
    sys.exit(Exit.ANSWER if finished else Exit.INTERRUPTED)


def _counts(text: str | None) -> list[int] | None:
    try:
        return None if text is None else [int(word) for word in text.split(",")]
    except ValueError:
        raise pw.InputError(f'--scenarios cannot be "{text}". Give whole numbers, such as 2,5,10.') from None


def _columns(row: "Row") -> list[tuple[str, list[Any]]]:
    scores = row.scores.values()

    def beside_paper(name: str, summaries: "list[Summary]", style: str) -> list[tuple[str, list[Any]]]:
        ours = [Number(" ".join(format(x, style) for x in summary[:3])) for summary in summaries]
        papers = [Number("" if s.published is None else format(s.published, style)) for s in summaries]
        return [(name, ours), ("paper", papers)]

    return [
        ("method", list(row.scores)),
        *beside_paper("ratio", [score.ratio for score in scores], ".3f"),
        ("optimal", [score.optimal for score in scores]),
        *beside_paper("now", [score.first_stage for score in scores], "3.0f"),
        *beside_paper("deviation", [score.deviation for score in scores], "2.0f"),
    ]


def _overview(rows: "list[Row]") -> list[tuple[str, list[Any]]]:
    def mean(ratio: "Summary") -> str:
        paper = "" if ratio.published is None else f" ({ratio.published:.3f})"
        return f"{ratio.mean:.3f}{paper}".replace("0.", ".").replace("1.000", "1")

    return [
        ("", [f"{row.family} {row.scenarios}" for row in rows]),
        *((name, [mean(row.scores[name].ratio) for row in rows]) for name in rows[0].scores),
    ]


def _plain(value: Any) -> Any:
    """Turn named tuples into dictionaries, at any depth."""
    fields = value._asdict() if isinstance(value, tuple) and hasattr(value, "_asdict") else value
    return {name: _plain(item) for name, item in fields.items()} if isinstance(fields, dict) else fields
