"""The errors that callers are meant to catch."""


class InputError(ValueError):
    """The input cannot be used. The message names the place, the cause and the fix."""


class NoAnswerError(RuntimeError):
    """Pairs were asked of a result that has none, because it is `infeasible` or `unknown`."""


class VerificationError(RuntimeError):
    """A method's answer failed its check and was withheld. This is a fault in pairwright, not in the input."""


class InputWarning(UserWarning):
    """The input was read, but may not say what was meant."""
