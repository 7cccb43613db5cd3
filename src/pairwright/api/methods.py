"""The table of methods. A method is imported only when it is asked for."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from pairwright.model.errors import InputError

if TYPE_CHECKING:
    from pairwright.model.answers import Answer


class Method(NamedTuple):
    """The module that holds `solve(problem, control, **parameters)`, and the parameters that it takes."""

    module: str
    parameters: tuple[str, ...] = ()

    def load(self) -> Callable[..., "Answer"]:
        return import_module(f"pairwright.{self.module}").solve


MATCH_METHODS = {
    "auto": Method("matching.auto"),
    "greedy": Method("matching.approx.greedy"),
    "half": Method("matching.approx.half"),
    "additive": Method("matching.approx.additive"),
    "tradeoff": Method("matching.approx.tradeoff", ("lambda_",)),
    "rainbow": Method("matching.approx.rainbow", ("alpha",)),
    "mip": Method("matching.mip"),
}

PLAN_METHODS = {
    "auto": Method("twostage.auto"),
    "myopic": Method("twostage.approx.myopic"),
    "apx": Method("twostage.approx.apx"),
    "refined": Method("twostage.approx.refined"),
    "potential": Method("twostage.approx.potential", ("alpha",)),
    "chain": Method("twostage.dynamic.chain"),
    "forest": Method("twostage.dynamic.forest"),
    "mip": Method("twostage.mip"),
}


def find_method(name: str, parameters: dict[str, float], *, plan: bool) -> Method:
    """Return the method of this name, after checking that it takes these parameters."""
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
    return methods[name]
