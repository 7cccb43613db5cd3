"""What a check found."""

from dataclasses import dataclass, field


@dataclass
class Report:
    """The outcome of rechecking an answer. It is true when everything that can be checked holds.

    Attributes
    ----------
    faults
        Each rule that is broken and each claim that is wrong.
    violations
        Each quota that an approximation exceeded within its stated cap. These are not faults.
    notes
        What was checked of the bound, and what cannot be checked without solving.
    value
        The value, recomputed from the problem's own weights.
    proven_bound
        The bound that the answer's prices prove, recomputed with no solver.
    expected
        For a plan under risk, whose `value` is the measure of risk, its mean.
    """

    faults: list[str] = field(default_factory=list)
    violations: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    value: float | None = None
    proven_bound: float | None = None
    expected: float | None = None

    def __bool__(self) -> bool:
        return not self.faults

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self) -> list[str]:
        """Return the verdict, and then one line for each finding."""
        if self.faults:
            verdict = f"Check failed: {len(self.faults)} {'fault' if len(self.faults) == 1 else 'faults'}."
        elif self.value is None:
            verdict = "Nothing to check: the answer holds no solution."
        else:
            kept = "the stated caps hold" if self.violations else "every rule holds"
            verdict = f"Check passed: {kept}, and the value is {self.value:.12g}."
        kinds = ("fault", self.faults), ("over quota", self.violations), ("note", self.notes)
        return [verdict, *(f"  {kind}: {text}" for kind, texts in kinds for text in texts)]
