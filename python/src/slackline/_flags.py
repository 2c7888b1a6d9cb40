"""Keywords as the command's flags, and flags in its messages as keywords."""

import os
import re
from collections.abc import Iterable, Mapping
from datetime import timedelta
from difflib import get_close_matches
from functools import cache
from numbers import Integral, Real

from slackline._native import flags

_RANGES = ("speeds",)
"""The keywords whose pair of values is MIN..MAX. The others' values are parted by commas."""

_FLAG_IN_MESSAGE = re.compile(
    r"""
    "(?:[^"\\]|\\.)*"  # A user's own text, which stays as it is.
    | '--(?P<quoted>[a-z-]+)\ <[^>]*>'
    | (?<![^\s(])--(?P<name>[a-z][a-z-]*)(?![\w/-]|\.\w)
      (?:\ <[^>]*>|\ (?P<value>(?:[0-9]|[A-Z]{3}|all\b|makespan\b)(?:[^\s;,)]|,\S)*))?
    """,
    re.VERBOSE,
)


@cache
def keywords(command: str) -> frozenset[str]:
    """The keywords that a command takes."""
    return frozenset(flag.replace("-", "_") for flag in flags(command))


def refuse_unknown(command: str, given: Iterable[str]) -> None:
    known = keywords(command)
    for keyword in given:
        if keyword not in known:
            near = get_close_matches(keyword, known, n=1)
            mend = f"did you mean {near[0]!r}?" if near else f"use {', '.join(sorted(known))}"
            raise TypeError(f"{command}() got an unexpected keyword argument {keyword!r}; {mend}")


def as_flag(keyword: str, value: object) -> str:
    """Such as `--top-power=2W`."""
    if isinstance(value, Mapping):
        text = ",".join(f"{_single(keyword, k)}={_single(keyword, v)}" for k, v in value.items())
    elif isinstance(value, Iterable) and not isinstance(value, str | bytes):
        separator = ".." if keyword in _RANGES else ","
        text = separator.join(_single(keyword, item) for item in value)
    else:
        text = _single(keyword, value)
    return f"--{keyword.replace('_', '-')}={text}"


def _single(keyword: str, value: object) -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, timedelta):
        return f"{value.total_seconds()!r}s"
    # NumPy counts its timedelta64 as a whole number, whatever the unit.
    if not isinstance(value, bool) and type(value).__name__ != "timedelta64":
        if isinstance(value, Integral):
            return str(int(value))
        if isinstance(value, Real):
            return repr(float(value)).removesuffix(".0")
    raise TypeError(f"{keyword}= takes a number or text, not {type(value).__name__}")


def reworded(message: str) -> str:
    """A message with `deadline="25ms"` where the command says `--deadline 25ms`."""
    return _FLAG_IN_MESSAGE.sub(_as_keyword, message)


def _as_keyword(match: re.Match[str]) -> str:
    keyword = (match["quoted"] or match["name"] or "").replace("-", "_")
    if keyword not in keywords("solve") | keywords("sweep"):
        return match[0]
    if match["quoted"]:
        return keyword
    value = match["value"] or ""
    is_bare = re.fullmatch(r"[0-9.]*(e-?[0-9]+)?|[A-Z]+", value)
    return f"{keyword}={value}" if is_bare else f'{keyword}="{value}"'
