"""What `check` finds."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Verdict:
    """Whether a plan keeps every rule. It is true if so."""

    violations: tuple[str, ...]
    """Each rule that the plan breaks, with the task and the figures."""
    energy: float | None
    """A valid plan's energy, worked out afresh."""
    makespan: float | None
    """When a valid plan's last task finishes."""
    notes: tuple[str, ...]
    """What was assumed or left out in reading the problem."""
    _summary: str = field(repr=False)

    @property
    def valid(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        return self._summary
