"""One run of a command: from Python's arguments to its own, and from its failures to exceptions."""

import atexit
import logging
import os
import re
import warnings
from collections.abc import Callable, Mapping
from typing import TypeVar

from slackline._errors import (
    Error,
    InfeasibleError,
    InputError,
    InputWarning,
    Interrupted,
    NoPlanError,
    ServerError,
)
from slackline._flags import as_flag, refuse_unknown, reworded
from slackline._native import Call, Failure, Graph, Solved, encode, wait_for_solvers
from slackline._plan import Plan
from slackline._sources import Keys, held_plan, held_problem

Answer = TypeVar("Answer")

_BY_EXIT_CODE: Mapping[int, type[Error]] = {
    2: InputError,
    3: InfeasibleError,
    4: NoPlanError,
    6: ServerError,
}
_CALLER = 3
"""How far up the stack the caller of `solve` is, seen from `run`."""
_LINE_OF_A_DICT = re.compile(r"^(<\w+>: )line 1: ")
_LOG = logging.getLogger("slackline")

atexit.register(wait_for_solvers)


class Invocation:
    """Objects stand in for files under names such as `<graph>`, which messages then show."""

    def __init__(
        self, command: str, problem: object, keywords: Mapping[str, object], *plans: object
    ) -> None:
        refuse_unknown(command, keywords)
        self.keys: Keys = None
        self.notes: tuple[str, ...] = ()
        self._inputs: dict[str, Graph | bytes] = {}
        self._interruption: BaseException | None = None
        try:
            files = [self._problem(problem), *(self._plan("<plan>", plan) for plan in plans)]
            flags = [self._flag(*pair) for pair in keywords.items() if pair[1] is not None]
        except Failure as failure:
            raise self.error(failure) from None
        self._arguments = [*flags, "--", *files]

    def run(self, command: Callable[[Call, list[str]], Answer]) -> Answer:
        call = Call(self._inputs)
        try:
            return command(call, self._arguments)
        except Failure as failure:
            if call.interruption is None:
                raise self.error(failure) from None
            raise _interrupted(call.interruption, None) from None
        finally:
            self._interruption = call.interruption
            self.notes = tuple(map(_for_python, call.notes))
            for note in self.notes:
                _LOG.info("%s", note)
            for warning in call.warnings:
                warnings.warn(_for_python(warning), InputWarning, stacklevel=_CALLER)

    def raise_if_interrupted(self, best: Plan | None = None) -> None:
        if self._interruption is not None:
            raise _interrupted(self._interruption, best)

    def error(self, failure: Failure) -> Error:
        code, message, file, line = failure.args
        kind = _BY_EXIT_CODE.get(code, Error)
        return kind(reworded(message), file, None if file in self._inputs else line)

    def plan_of(self, solved: Solved) -> Plan | None:
        figures = solved.figures()
        if figures is None:
            return None
        return Plan(**figures, notes=self.notes, _keys=self.keys, _solved=solved)

    def _hold(self, name: str, content: Graph | bytes) -> str:
        self._inputs[name] = content
        return name

    def _problem(self, source: object) -> str:
        if isinstance(source, str | os.PathLike):
            return os.fsdecode(source)
        content, self.keys = held_problem(source)
        return self._hold("<dict>" if isinstance(content, bytes) else "<graph>", content)

    def _plan(self, name: str, source: object) -> str:
        if isinstance(source, str | os.PathLike):
            return os.fsdecode(source)
        return self._hold(name, held_plan(source, self.keys))

    def _flag(self, keyword: str, value: object) -> str:
        if keyword == "start_from":
            value = self._plan("<start_from>", value)
        elif keyword == "platform" and isinstance(value, Mapping):
            value = self._hold("<platform>", encode(value))
        return as_flag(keyword, value)


def _for_python(message: str) -> str:
    return _LINE_OF_A_DICT.sub(r"\1", reworded(message))


def _interrupted(raised: BaseException, best: Plan | None) -> BaseException:
    """What a signal's handler raised goes on as it is, but Ctrl-C takes the best plan along."""
    if type(raised) is not KeyboardInterrupt:
        return raised
    interrupted = Interrupted("the search was ended by a KeyboardInterrupt")
    interrupted.plan = best
    return interrupted
