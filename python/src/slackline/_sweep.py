"""The answers of a sweep."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from slackline._plan import Plan

if TYPE_CHECKING:
    import pandas

_FIGURES = ("energy", "makespan", "bound", "gap")


class Point(NamedTuple):
    """One solve of a sweep. `plan` is None unless the outcome is `optimal` or `feasible`."""

    value: float
    outcome: Literal["optimal", "feasible", "infeasible", "no_plan_found"]
    plan: Plan | None


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """The points of a sweep, by ascending value. A notebook shows it as a plot."""

    varies: str
    """What the points' values are: `deadline`, `cores` or `energy_limit`."""
    points: tuple[Point, ...]
    notes: tuple[str, ...]
    """What was assumed or left out in reading the problem."""
    _summary: str
    _svg: str

    def rows(self) -> list[dict[str, float | str | None]]:
        """A row for each point, which `pandas.DataFrame` takes. No plan gives figures of None."""
        return [
            {
                self.varies: value,
                "outcome": outcome,
                **{name: getattr(plan, name, None) for name in _FIGURES},
            }
            for value, outcome, plan in self.points
        ]

    def to_pandas(self) -> pandas.DataFrame:
        """The rows as a DataFrame. It needs pandas."""
        import pandas

        return pandas.DataFrame(self.rows())

    def to_svg(self) -> str:
        """The plot."""
        return self._svg

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, position: int) -> Point:
        return self.points[position]

    def __str__(self) -> str:
        return "\n".join([self._summary, *(f"note: {note}" for note in self.notes)])

    def __repr__(self) -> str:
        return f"Sweep(varies={self.varies!r}, points={len(self.points)})"

    def _repr_svg_(self) -> str:
        return self._svg
