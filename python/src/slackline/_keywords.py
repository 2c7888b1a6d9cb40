"""The types of the commands' arguments. Each keyword is the flag of that name in the command."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from datetime import timedelta
from os import PathLike
from typing import Any, Literal, Protocol, TypeAlias, TypedDict

from slackline._plan import Plan, Row


class Graph(Protocol):
    """A networkx `DiGraph` or `MultiDiGraph`."""

    def is_directed(self) -> bool: ...
    def adjacency(self) -> Iterable[tuple[Hashable, object]]: ...


class Table(Protocol):
    """A pandas `DataFrame`."""

    def to_dict(self, orient: Literal["records"]) -> Sequence[Mapping[Hashable, Any]]: ...


Path: TypeAlias = str | PathLike[str]
Quantity: TypeAlias = float | str
"""A number in SI units or the problem's own, or text with a unit, such as `"1.8GHz"`."""
Time: TypeAlias = Quantity | timedelta
ProblemSource: TypeAlias = Graph | Path | Mapping[str, Any]
PlanSource: TypeAlias = (
    Plan | Path | Mapping[Any, Any] | Sequence[Row] | Sequence[Mapping[str, Any]] | Table
)


class CheckKeywords(TypedDict, total=False):
    """The problem, its platform, and how to read it."""

    deadline: Time | None
    slack: Quantity | None
    objective: Literal["energy", "makespan"] | None
    energy_limit: Quantity | None
    measured_at: Quantity | None
    start_from: PlanSource | None

    platform: Path | Mapping[str, Any] | None
    cores: int | None
    speeds: str | tuple[Quantity, Quantity] | None
    levels: str | Iterable[Quantity] | Mapping[Any, Quantity] | None
    alpha: Quantity | None
    top_power: Quantity | None
    idle_power: Quantity | None
    switch_time: Time | None
    bandwidth: Quantity | None
    latency: Time | None
    transfer_energy: Quantity | None

    format: str | None
    encoding: str | None
    decimal: Literal["point", "comma"] | None
    work_from: str | None
    data_from: str | None
    graph: int | str | None
    table: int | str | None
    microbatches: int | None
    schedule: Literal["1f1b", "gpipe"] | None


class SearchKeywords(CheckKeywords, total=False):
    """How to search and where, and the files that both `solve` and `sweep` write."""

    algorithm: str | None
    budget: Time | None
    target_gap: Quantity | None

    server: str | Sequence[str] | None
    tls_ca: Path | None
    tls_cert: Path | None
    tls_key: Path | None
    tls_server_name: str | None

    csv: Path | None
    svg: Path | None


class SolveKeywords(SearchKeywords, total=False):
    output: Path | None
    trace: Path | None
    zeus: Path | None


class SweepKeywords(SearchKeywords, total=False):
    over: Literal["deadline", "slack", "cores", "energy-limit"] | None
    values: str | Iterable[Time] | None
    steps: int | None
