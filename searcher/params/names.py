"""Parameters by their dotted names, such as `alignment.steps.stall` or `rounds.0.probes`."""

import math
from typing import Any, TypeVar

Group = TypeVar("Group", bound=tuple)


def by_name(group: tuple) -> dict[str, Any]:
    """Every value in a group, and in the groups within it."""
    values: dict[str, Any] = {}
    for name, member in zip(_names(group), group, strict=True):
        if isinstance(member, tuple):
            values |= {f"{name}.{inner}": value for inner, value in by_name(member).items()}
        else:
            values[name] = member
    return values


def with_value(group: Group, name: str, text: str) -> Group:
    """A copy with one value changed. A `ValueError` says what is wrong with the request."""
    values = by_name(group)
    if name not in values:
        raise ValueError(f"no parameter is named {name!r}")
    return _replaced(group, name.split("."), _parsed(text, type(values[name]), name))


def _names(group: tuple) -> list[str]:
    return list(getattr(group, "_fields", map(str, range(len(group)))))


def _parsed(text: str, kind: type, name: str) -> float:
    try:
        value = {"true": True, "false": False}[text.lower()] if kind is bool else kind(text)
        if math.isfinite(value):
            return value
    except (KeyError, ValueError, OverflowError):
        pass
    wanted = {bool: "true or false", int: "a whole number"}.get(kind, "a number")
    raise ValueError(f"{name} takes {wanted}, not {text!r}")


def _replaced(group: Any, path: list[str], value: float) -> Any:
    if not path:
        return value
    members, at = list(group), _names(group).index(path[0])
    members[at] = _replaced(members[at], path[1:], value)
    return getattr(group, "_make", tuple)(members)
