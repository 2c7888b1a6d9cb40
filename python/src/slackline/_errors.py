"""The package's exceptions, one for each of the command's exit codes."""

from slackline._plan import Plan


class Error(Exception):
    """The base of the package's errors. It is raised itself for an output that cannot be written,
    and for a bug.

    `cause` says what is wrong and how to mend it. `file` and `line` say where, if that is known.
    """

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause


class InputError(Error, ValueError):
    """A graph, a file or a keyword's value is wrong, or the algorithm does not fit the problem."""


class NoPlanError(Error):
    """No plan was found. One may exist, unless this is an `InfeasibleError`."""

    outcome: str = "no_plan_found"
    workable_deadline: float | None = None
    """A deadline that running flat out is known to meet."""


class InfeasibleError(NoPlanError):
    """It is proved that no plan exists."""

    outcome = "infeasible"


class ServerError(Error):
    """The server could not be reached, or refused the work."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a call."""

    plan: Plan | None = None
    """The best plan that `solve` had by then."""


class InputWarning(UserWarning):
    """An input was read, but may not be as it was meant."""
