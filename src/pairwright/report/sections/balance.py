"""The section on how alike two sides of units are."""

from functools import partial

from pairwright.record import tables
from pairwright.record.record import Record
from pairwright.report.section import Section
from pairwright.report.text import Number, figure

# The usual rule of thumb for a standardised difference that is too small to matter.
NEGLIGIBLE = 0.1
SMD_NOTE = "SMD is the difference of the sides' means, in pooled standard deviations of all units."


def balance(record: Record) -> Section | None:
    if not record.balance:
        return None
    table, (first, second) = tables.balance(record), record.names[:2]
    differences = {"SMD before": table["smd_before"], "SMD after": table["smd_after"]}
    means = {
        f"{side} {when}": table[f"{end}_{when}"]
        for when in ("before", "after")
        for side, end in ((first, "u"), (second, "v"))
    }
    after = [abs(smd) for smd in table["smd_after"] if smd is not None]
    return Section(
        "balance",
        f"Balance ({sum(smd <= NEGLIGIBLE for smd in after):,} of {len(after):,} within {NEGLIGIBLE} after matching)",
        {"covariate": table["covariate"], **differences, **means},
        dict.fromkeys(differences, _difference) | dict.fromkeys(means, lambda mean: Number(figure(mean, 4))),
        notes=[SMD_NOTE],
        keep=1 + len(differences),
        sheet=partial(tables.balance, record),
    )


def _difference(smd: float | None) -> Number:
    return Number("" if smd is None else f"{round(smd, 3) + 0.0:.3f}")
