"""The prices of a saved answer, both ways."""

import base64
from typing import Any

import numpy as np

from pairwright.model.certificates import Certificate, OddSets, RulePrices
from pairwright.saved.values import Json, number, numbers


def dump_certificate(certificate: Certificate) -> Json:
    shares = certificate.shares
    return {
        "bound": number(certificate.bound),
        "rules": [_dump_prices(prices) for prices in certificate.rules],
        "shares": None if shares is None else base64.b64encode(shares.astype("<f8").tobytes()).decode(),
    }


def _dump_prices(prices: RulePrices) -> Json:
    sets = prices.odd_sets
    return {
        "vertex": numbers(prices.vertex),
        "groups": [numbers(price) for price in prices.groups],
        "size": number(prices.size),
        "odd_sets": sets
        and {"home": sets.home.tolist(), "parent": sets.parent.tolist(), "price": numbers(sets.price)},
    } | ({"others": [numbers(price) for price in prices.others]} if prices.others else {})


def load_certificate(saved: Json, scenarios: int) -> Certificate:
    shares = saved.get("shares")
    if shares is not None:
        cells = np.frombuffer(base64.b64decode(shares), "<f8")
        shares = cells.reshape(scenarios, len(cells) // max(1, scenarios))
    return Certificate(float(saved["bound"]), tuple(map(_load_prices, saved["rules"])), shares)


def _load_prices(saved: Json) -> RulePrices:
    sets = saved.get("odd_sets")
    return RulePrices(
        _vector(saved["vertex"], float),
        tuple(_vector(price, float) for price in saved["groups"]),
        float(saved["size"]),
        OddSets(_vector(sets["home"], int), _vector(sets["parent"], int), _vector(sets["price"], float))
        if sets
        else None,
        tuple(_vector(price, float) for price in saved.get("others", ())),
    )


def _vector(values: Any, kind: type) -> Any:
    if not isinstance(values, list):
        raise ValueError('the prices under "certificate" are not lists')
    return np.fromiter(values, kind)
