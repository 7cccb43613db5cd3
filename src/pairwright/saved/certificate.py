"""The prices of a saved answer, both ways. Those of all a plan's scenarios go in one piece."""

import base64
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pairwright.model.arrays import Floats
from pairwright.model.certificates import Certificate, OddSets, RulePrices, ScenarioPrices, Teeth
from pairwright.record.pairs import split
from pairwright.saved.values import Encoded, Json, encode, number, numbers, spelled

# A reader that knows no teeth would find the prices wrong, so it must not find them.
_PLAIN, _TOOTHED = "certificate", "certificate_with_teeth"


def dump_certificate(certificate: Certificate | None) -> Json:
    """Return the fields of an answer that hold its prices."""
    if certificate is None or not certificate.has_teeth:
        return {_PLAIN: certificate and _encoded(certificate)}
    return {_PLAIN: None, _TOOTHED: _encoded(certificate)}


def _encoded(certificate: Certificate) -> Encoded:
    prices, shares, reweighting = certificate.rules, certificate.shares, certificate.reweighting
    if isinstance(prices, ScenarioPrices):
        entries = list(_entries(prices, None))
    else:
        entries = [entry for own in prices for entry in _entries(ScenarioPrices.of([own]), own.odd_sets)]
    packed = None if shares is None else base64.b64encode(shares.astype("<f8").tobytes()).decode()
    bound = encode(number(certificate.bound))
    more = "" if reweighting is None else f', "reweighting": {encode(numbers(reweighting))}'
    return Encoded(f'{{"bound": {bound}, "rules": [{", ".join(entries)}], "shares": {encode(packed)}{more}}}')


def _entries(prices: ScenarioPrices, sets: OddSets | None) -> Iterator[str]:
    """Return each scenario's prices as a JSON object."""
    saved_sets = sets and {
        "home": sets.home.tolist(),
        "parent": sets.parent.tolist(),
        "price": numbers(sets.price),
        **({"teeth": {name: part.tolist() for name, part in vars(sets.teeth).items()}} if sets.teeth else {}),
    }
    groups, others = (", ".join(["[%s]"] * len(kind)) for kind in (prices.groups, prices.others))
    form = f'{{"vertex": [%s], "groups": [{groups}], "size": %s, "odd_sets": {encode(saved_sets)}'
    form += f', "others": [{others}]}}' if others else "}"
    tables = prices.vertex, *prices.groups, prices.size[:, None], *prices.others
    return map(form.__mod__, zip(*map(_rows, tables), strict=True))


def _rows(table: Floats) -> Iterator[str]:
    """
    >>> list(_rows(np.array([[1, 2], [3, 4]])))
    ['1, 2', '3, 4']
    """
    return map(", ".join, split(spelled(table.ravel()), table.shape[1] * np.arange(len(table) + 1)))


def load_certificate(answer: Json, scenarios: int) -> Certificate | None:
    if not (saved := answer.get(_PLAIN) or answer.get(_TOOTHED)):
        return None
    shares, entries = saved.get("shares"), saved["rules"]
    if shares is not None:
        cells = np.frombuffer(base64.b64decode(shares), "<f8")
        shares = cells.reshape(scenarios, len(cells) // max(1, scenarios))
    reweighting = _table([saved["reweighting"]])[0] if "reweighting" in saved else None
    if len(entries) > 1 and not any(entry.get("odd_sets") for entry in entries):
        return Certificate(float(saved["bound"]), _load_prices(entries), shares, reweighting)
    return Certificate(float(saved["bound"]), tuple(map(_load_with_sets, entries)), shares, reweighting)


def _load_prices(entries: list[Json]) -> ScenarioPrices:
    groups, others = (
        tuple(map(_table, zip(*(entry.get(kind, ()) for entry in entries), strict=True)))
        for kind in ("groups", "others")
    )
    size = np.array([float(entry["size"]) for entry in entries])
    return ScenarioPrices(_table([entry["vertex"] for entry in entries]), groups, size, others)


def _load_with_sets(entry: Json) -> RulePrices:
    prices, sets = _load_prices([entry])[0], entry.get("odd_sets")
    if not sets:
        return prices
    home, parent = (np.fromiter(sets[name], int) for name in ("home", "parent"))
    parts = sets.get("teeth")
    teeth = Teeth(*(np.fromiter(parts[name], int) for name in ("edge", "first", "full"))) if parts else None
    return replace(prices, odd_sets=OddSets(home, parent, _table([sets["price"]])[0], teeth))


def _table(rows: Sequence[list[float]]) -> Floats:
    table = np.array(rows, float)
    if table.ndim != 2:
        raise ValueError('the prices under "certificate" are not lists')
    return table
