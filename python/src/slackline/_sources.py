"""Problems and plans that are Python objects, in the forms that the readers take."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from slackline._errors import InputError
from slackline._native import Graph, encode
from slackline._plan import Plan, Slot

Keys = Sequence[Hashable] | None
"""The caller's key for each task, unless the tasks go by their names."""


def held_problem(source: object) -> tuple[Graph | bytes, Keys]:
    """A graph or a dict as the native module takes it, and its tasks' keys."""
    if hasattr(source, "adjacency") and hasattr(source, "is_directed"):
        graph = Graph(source)
        return graph, graph.keys
    if not isinstance(source, Mapping):
        kind = type(source).__name__
        raise TypeError(f"a problem is a networkx graph, a path or a dict, not {kind}")
    tasks = source.get("tasks")
    if isinstance(tasks, Mapping):
        if not all(isinstance(key, str) for key in tasks):
            source = _with_references_as_text(source, tasks)
        return encode(source), list(tasks)
    keys = _field_of_each(source.get("nodes"), "id") or _field_of_each(tasks, "name")
    return encode(source), keys


def _name(key: object) -> str:
    """A task's name, as the native module makes it of a key."""
    return key if isinstance(key, str) else str(key)


def _field_of_each(items: object, field: str) -> Keys:
    """None unless every item has its own value of that field."""
    if not isinstance(items, Sequence):
        return None
    try:
        keys = [item[field] for item in items]
        return keys if len(set(keys)) == len(keys) else None
    except (LookupError, TypeError):
        return None


def _with_references_as_text(
    source: Mapping[str, Any], tasks: Mapping[Hashable, Any]
) -> Mapping[str, Any]:
    """A key such as 3 or (0, 1) becomes a name, so whatever refers to it has to as well."""

    def named(references: object) -> object:
        is_key = isinstance(references, Hashable) and references in tasks
        if is_key or isinstance(references, str) or not isinstance(references, Iterable):
            return references if references is None else _name(references)
        if isinstance(references, Mapping):
            return references
        return [named(reference) for reference in references]

    def renamed(task: object) -> object:
        if isinstance(task, Mapping) and "predecessors" in task:
            return {**task, "predecessors": named(task["predecessors"])}
        return task

    changed = {**source, "tasks": {key: renamed(task) for key, task in tasks.items()}}
    if "mapping" in source:
        changed["mapping"] = named(source["mapping"])
    return changed


def held_plan(source: Any, keys: Keys) -> bytes:
    """A plan in JSON, for the problem whose tasks have these keys."""
    if isinstance(source, Plan):
        source = source.slots
    if hasattr(source, "to_dict") and hasattr(source, "columns"):
        has_tasks_as_index = "task" not in source.columns and source.index.name == "task"
        source = (source.reset_index() if has_tasks_as_index else source).to_dict("records")

    if isinstance(source, Mapping):
        if not all(map(_is_slot, source.values())):
            return encode(source)
        pairs = list(source.items())
    elif isinstance(source, Sequence) and all(map(_is_slot, source)):
        if not all(isinstance(row, Mapping) and "task" in row for row in source):
            return encode({"slots": [_fields(slot) for slot in source]})
        pairs = [(row["task"], row) for row in source]
    else:
        kinds = "a Plan, a path, slots by task, or rows with core, start, finish and speed"
        raise TypeError(f"a plan is {kinds}, and this {type(source).__name__} is none of them")

    by_key = dict(pairs)
    if keys is not None and len(pairs) == len(keys) and all(key in by_key for key in keys):
        return encode({"slots": [_fields(by_key[key]) for key in keys]})
    positions = None if keys is None else {key: position for position, key in enumerate(keys)}
    slots = [{**_reference(key, positions), **_fields(slot)} for key, slot in pairs]
    return encode({"slots": slots})


def _is_slot(value: object) -> bool:
    return isinstance(value, tuple) or (isinstance(value, Mapping) and "finish" in value)


def _reference(key: Hashable, positions: Mapping[Hashable, int] | None) -> dict[str, object]:
    if positions is None:
        return {"name": key} if isinstance(key, str) else {"task": key}
    if key not in positions:
        raise InputError(f"the plan has a slot for {key!r}, which is no task of the problem")
    return {"task": positions[key], "name": _name(key)}


def _fields(slot: tuple[Any, ...] | Mapping[str, Any]) -> dict[str, object]:
    given = Slot(*slot)._asdict() if isinstance(slot, tuple) else slot
    fields = {name: given[name] for name in Slot._fields if name in given}
    # pandas has NaN where a level is None.
    if fields.get("level") != fields.get("level"):
        del fields["level"]
    return fields
