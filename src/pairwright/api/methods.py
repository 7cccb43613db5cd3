"""The table of methods. A method is imported only when it is asked for."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from pairwright.model.errors import InputError
from pairwright.model.features import Feature

if TYPE_CHECKING:
    from pairwright.model.answers import Answer


class Method(NamedTuple):
    """The module that holds `solve(problem, control, **parameters)`, and the features and parameters it takes.

    Without `takes`, it works on the formulation, and so takes every kind of rule.
    """

    module: str
    takes: frozenset[str] | None = None
    parameters: tuple[str, ...] = ()

    def load(self) -> Callable[..., "Answer"]:
        return import_module(f"pairwright.{self.module}").solve


# The bounded colour problem, and what a completion oracle can be asked. The theorems cover no more.
_COLORED = frozenset([Feature.QUOTAS])
_ORACLES = frozenset(Feature) - {Feature.RISK}

MATCH_METHODS = {
    "auto": Method("matching.auto"),
    "greedy": Method("matching.approx.greedy", _COLORED),
    "half": Method("matching.approx.half", _COLORED),
    "additive": Method("matching.approx.additive", _COLORED),
    "tradeoff": Method("matching.approx.tradeoff", _COLORED, ("lambda_",)),
    "rainbow": Method("matching.approx.rainbow", _COLORED, ("alpha",)),
    "mip": Method("matching.mip"),
}

PLAN_METHODS = {
    "auto": Method("twostage.auto"),
    "myopic": Method("twostage.approx.myopic", _ORACLES),
    "apx": Method("twostage.approx.apx", _ORACLES),
    "refined": Method("twostage.approx.refined", _ORACLES),
    "potential": Method("twostage.approx.potential", _ORACLES, ("alpha",)),
    "chain": Method("twostage.dynamic.chain", frozenset([Feature.COSTS])),
    "forest": Method("twostage.dynamic.forest", frozenset([Feature.COSTS])),
    "mip": Method("twostage.mip"),
}


def find_method(
    name: str, parameters: dict[str, float], *, plan: bool, features: frozenset[str] = frozenset()
) -> Method:
    """Return the method of this name, after checking that it takes these parameters and features."""
    methods, others = (PLAN_METHODS, MATCH_METHODS) if plan else (MATCH_METHODS, PLAN_METHODS)
    if not isinstance(name, str) or name not in methods:
        if isinstance(name, str) and name in others:
            cause = f'The method "{name}" is for {"matchings in one stage" if plan else "two-stage plans"}.'
        else:
            from difflib import get_close_matches

            close = get_close_matches(str(name).lower(), methods, 1)
            cause = f'There is no method "{name}".' + (f' Did you mean "{close[0]}"?' if close else "")
        raise InputError(f"{cause} Choose one of: {', '.join(methods)}.")
    for parameter in parameters.keys() - methods[name].parameters:
        takers = [other for other, method in methods.items() if parameter in method.parameters]
        fix = f"Use --method {takers[0]}, or leave it out." if takers else "Leave it out."
        raise InputError(f"The method {name} takes no --{parameter.rstrip('_')}. {fix}")
    if plan and Feature.LOTTERY in features:
        raise InputError("--lottery draws the ties of a matching, and a plan takes none. Leave it out.")
    if (takes := methods[name].takes) is not None and (refused := sorted(features - takes)):
        default = " (with --minimize that is the default)" if Feature.COSTS in features & takes else ""
        hint = default if Feature.LARGEST in refused else ""
        raise InputError(
            f"Method {name} does not take {', or '.join(refused)}{hint}. Use --method auto, which takes any rules."
        )
    return methods[name]
