"""Readers that turn a user's flags, lists, choices and paths into plain data.

Each raises InputError for a value that has no meaning, and calls the argument by its `role`.
Integers and names have their readers in `operands.py`.
"""

import os
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from dmod.runtime.errors import InputError, quoted, suggestion
from dmod.syntax.operands import as_integer, by_name, integer


def truth(value: object, role: str) -> bool:
    """Return a flag as Python's truth value. It may be numpy's, 0 or 1, or None for False."""
    is_truth_value = type(value).__name__ in ("bool", "bool_")  # numpy has used both names
    if value is not None and not is_truth_value and as_integer(value) not in (0, 1):
        raise InputError(f"{role} must be True or False, not {quoted(value)}")
    return bool(value)


def seed_number(seed: object) -> int:
    """Return the seed of a random method as Python's integer. None is the default, 0."""
    return 0 if seed is None else integer(seed, "the seed")


def entries_of(values: object, role: str) -> list[Any]:
    """Return the entries of a list, an array or any other iterable but text and mappings."""
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{role} must be a list, not {quoted(values)}")
    return list(values)


def without_arrays(value: Any) -> Any:
    """Return the value with Python's lists and numbers for numpy's, also inside of lists."""
    if type(value).__module__ == "numpy" and hasattr(value, "tolist"):
        return value.tolist()
    if type(value) in (list, tuple):
        return type(value)(map(without_arrays, value))
    return value


def integers(values: object, role: str) -> tuple[int, ...]:
    """Return a list or an array of integers as Python's integers."""
    return tuple(integer(entry, f"each entry of {role}") for entry in entries_of(values, role))


def values_by_name(values: Mapping[Any, Any] | None) -> Mapping[str, Any]:
    """Return a mapping that may be left out, with text for its keys."""
    is_empty_list = isinstance(values, list | tuple) and not values
    return {} if values is None or is_empty_list else by_name(values)


def one_of(value: object, choices: Collection[str], role: str) -> str:
    """Return text that is among the choices. The `role` is a bare noun, such as "format"."""
    if not isinstance(value, str) or value not in choices:
        hint = suggestion(value if isinstance(value, str) else "", choices)
        raise InputError(f"unknown {role} {quoted(value)}{hint}")
    return value


def checked_text(value: object, role: str) -> str:
    """Return the value if it is text."""
    if not isinstance(value, str):
        raise InputError(f"{role} must be text, not {quoted(value)}")
    return value


def optional_text(value: object, role: str) -> str | None:
    """Return the value if it is text or None."""
    return None if value is None else checked_text(value, role)


def checked_path(value: object, role: str) -> str | os.PathLike[str]:
    """Return the value if it is text or a path."""
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{role} must be a path, not {quoted(value)}")
    return value
