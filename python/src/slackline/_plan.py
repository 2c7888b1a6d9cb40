"""A plan, as `solve` returns it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from html import escape
from itertools import accumulate
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypedDict

from slackline._native import Solved

if TYPE_CHECKING:
    import pandas


class Slot(NamedTuple):
    """Where, when and how fast a task runs. `level` indexes the levels or the profile's modes."""

    core: int
    start: float
    finish: float
    speed: float
    level: int | None = None


_as_slot = partial(tuple.__new__, Slot)
"""`Slot._make`, without its call of a Python function for each task."""


class Row(TypedDict):
    """A task's slot, with its cluster's name and the energy that its core draws while it runs."""

    task: Hashable
    core: int
    cluster: str
    start: float
    finish: float
    speed: float
    level: int | None
    energy: float


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """A valid plan, and how far from the best it can be. A notebook shows it as a Gantt chart.

    Figures are in SI units if the problem had units, and otherwise in the problem's own.
    """

    outcome: Literal["optimal", "feasible"]
    """`optimal` if the gap is at most 1e-4."""
    energy: float
    makespan: float
    """When the last task finishes."""
    deadline: float | None
    """The deadline that was planned for, which `slack=` may have set."""
    objective: Literal["energy", "makespan"]
    bound: float
    """Proved: no valid plan has less of the objective."""
    gap: float
    """How far the objective is above the bound, as a share of the objective."""
    flat_out_energy: float
    """The energy of running every task at its top speed."""
    algorithm: str
    solve_time: float
    """The seconds that the solver took."""
    detail: str
    """What ended the search."""
    notes: tuple[str, ...]
    """What was assumed or left out in reading the problem."""
    _keys: Sequence[Hashable] | None = field(repr=False)
    _solved: Solved = field(repr=False)

    @property
    def lower_bound(self) -> float:
        """`bound`, by its name in the gRPC API."""
        return self.bound

    @cached_property
    def slots(self) -> Mapping[Any, Slot]:
        """Each task's slot, in the problem's order, by the caller's own key.

        A file's tasks go by their names, or by their positions if names are missing or repeat.
        """
        slots = self._solved.slots()
        keys = self._keys
        if keys is None or len(keys) != len(slots):
            names = self._solved.names()
            keys = names if all(names) and len(set(names)) == len(names) else range(len(names))
        return dict(zip(keys, map(_as_slot, slots), strict=True))

    def rows(self) -> list[Row]:
        """A row for each task, which `pandas.DataFrame` and `csv.DictWriter` take."""
        names, ends, energies = self._row_parts
        return [
            Row(
                task=task,
                core=slot.core,
                cluster=names[bisect_right(ends, slot.core)],
                start=slot.start,
                finish=slot.finish,
                speed=slot.speed,
                level=slot.level,
                energy=energy,
            )
            for (task, slot), energy in zip(self.slots.items(), energies, strict=True)
        ]

    def to_pandas(self) -> pandas.DataFrame:
        """The rows as a DataFrame. It needs pandas."""
        import pandas

        return pandas.DataFrame(self.rows())

    def to_svg(self) -> str:
        """The Gantt chart."""
        return self._svg

    def to_json(self) -> str:
        """The `SolveResponse` in JSON, which `check` and `start_from` read back."""
        return self._json

    def __str__(self) -> str:
        return "\n".join([self._summary, *(f"note: {note}" for note in self.notes)])

    def __repr__(self) -> str:
        figures = f"energy={self.energy:.6g}, makespan={self.makespan:.6g}, gap={self.gap:.3g}"
        return f"Plan(outcome={self.outcome!r}, {figures})"

    def _repr_svg_(self) -> str:
        return self._svg

    def _repr_html_(self) -> str:
        """Preferred by notebooks. Only here do the chart's tooltips work, and the notes show."""
        notes = "".join(f"<div>note: {escape(note)}</div>" for note in self.notes)
        return f'<div style="overflow-x: auto">{self._svg}{notes}</div>'

    def __getstate__(self) -> dict[str, object]:
        """A pickle holds all that the native answer would be asked for, in its place."""
        lazy = (name for name, part in vars(Plan).items() if isinstance(part, cached_property))
        return {**{name: getattr(self, name) for name in lazy}, **vars(self), "_solved": None}

    @cached_property
    def _row_parts(self) -> tuple[list[str], list[int], list[float]]:
        clusters = self._solved.clusters()
        # The last cluster needs no end, and has none if its cores are as many as needed.
        ends = list(accumulate(cores for _, cores in clusters[:-1]))
        return [name for name, _ in clusters], ends, self._solved.task_energy()

    @cached_property
    def _summary(self) -> str:
        return self._solved.render("summary")

    @cached_property
    def _svg(self) -> str:
        return self._solved.render("svg")

    @cached_property
    def _json(self) -> str:
        return self._solved.render("json")
