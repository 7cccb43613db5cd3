"""What a saved plan has only under risk, both ways."""

from dataclasses import replace

import numpy as np

from pairwright.model.answers import NeutralPlan, Status
from pairwright.model.statistics.risk import WORST, Risk
from pairwright.record.record import Record
from pairwright.saved.values import Json, number, numbers


def dump_risk(record: Record) -> Json:
    risk, answer, neutral = record.risk, record.answer, record.answer.neutral
    if risk is None:
        return {}
    return {
        "expected": number(answer.expected),
        "risk": "worst" if risk.share == WORST else number(risk.share),
        "aversion": number(risk.aversion),
        "neutral": neutral
        and {
            "status": neutral.status.value,
            "outcomes": dict(zip(record.later, numbers(neutral.outcomes), strict=True)),
        },
    }


def load_risk(saved: Json, record: Record) -> Record:
    """Return the record with what `dump_risk` wrote. Raises `ValueError` for a measure that there is not."""
    if saved.get("risk") is None:
        return record
    risk = Risk(WORST if saved["risk"] == "worst" else float(saved["risk"]), float(saved.get("aversion", 1)))
    if not (0 <= risk.share <= 1 and 0 <= risk.aversion <= 1):
        raise ValueError('its "risk" or "aversion" is not a share from 0 to 1')
    expected, neutral = saved.get("expected"), saved.get("neutral")
    answer = replace(record.answer, expected=None if expected is None else float(expected))
    if neutral and neutral["outcomes"].keys() == set(record.later):
        outcomes = np.array([float(neutral["outcomes"][name]) for name in record.later])
        answer = replace(answer, neutral=NeutralPlan(outcomes, Status(neutral["status"])))
    return replace(record, risk=risk, answer=answer)
