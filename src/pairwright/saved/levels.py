"""The objectives of a saved answer and its lottery, both ways."""

from dataclasses import replace
from typing import Any

from pairwright.model.answers import Answer
from pairwright.model.objectives import MEANINGS, Level, PlainOptimum, Value
from pairwright.saved.values import Json, number


def dump_levels(answer: Answer) -> Json:
    saved: Json = {} if answer.lottery is None else {"lottery": True, "seed": answer.lottery}
    if answer.levels:
        saved["levels"] = [
            {"objective": objective} | dict(zip(Level._fields[1:], map(_dump, values), strict=True))
            for objective, *values in answer.levels
        ]
    if optimum := answer.plain_optimum:
        saved["plain_optimum"] = optimum._asdict() | {
            "value": number(optimum.value),
            "cost": number(optimum.cost),
        }
    return saved


def _dump(value: Value) -> Any:
    if isinstance(value, dict):
        return {str(number(weight)): count for weight, count in value.items()}
    return number(value)


def with_levels(answer: Answer, saved: Json) -> Answer:
    """Return the answer with what `dump_levels` saved."""
    optimum = saved.get("plain_optimum")
    return replace(
        answer,
        levels=tuple(map(_level, saved.get("levels") or ())),
        plain_optimum=_optimum(optimum) if optimum else None,
        lottery=int(saved["seed"]) if saved.get("lottery") else None,
    )


def _level(saved: Json) -> Level:
    if saved["objective"].partition(":")[0] not in MEANINGS:
        raise ValueError(f'it has the objective "{saved["objective"]}", which this version does not know')
    return Level(saved["objective"], _load(saved["value"]), _load(saved["bound"]), _load(saved.get("plain")))


def _load(value: Any) -> Value:
    if isinstance(value, dict):
        return {float(weight): int(count) for weight, count in value.items()}
    return None if value is None else float(value)


def _optimum(saved: Json) -> PlainOptimum:
    rows = tuple((str(name), float(own), float(plain)) for name, own, plain in saved["rows"])
    return PlainOptimum(float(saved["value"]), bool(saved["proven"]), float(saved["cost"]), rows)
