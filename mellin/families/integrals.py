"""Integrals at integer indices, as plain data."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

from dmod.runtime.errors import InputError, quoted

Indices: TypeAlias = tuple[int, ...]

MAX_INDEX = 100

_RANGE = range(-MAX_INDEX, MAX_INDEX + 1)
_INTEGER = re.compile(r"\s*[-+]?[0-9]{1,9}\s*")


class NamedIntegral(NamedTuple):
    """Indices, with the name of their family if one is given."""

    family: str | None
    indices: Indices


def read_indices(value: object) -> Indices:
    """Integers, as a list or as text such as 1,1,-2. Raises InputError for anything else, and past
    MAX_INDEX."""
    if isinstance(value, tuple | list) and all(type(n) is int and n in _RANGE for n in value):
        return tuple(value)  # the common case, of which a list may have thousands
    entries = value.replace("−", "-").split(",") if isinstance(value, str) else value
    if isinstance(entries, Iterable) and not isinstance(entries, Mapping):
        texts = [e if isinstance(e, str) else quoted(e).strip("'") for e in entries]
        if all(map(_INTEGER.fullmatch, texts)):
            indices = tuple(map(int, texts))
            if any(abs(index) > MAX_INDEX for index in indices):
                raise InputError(f"{integral_text('I', indices)} has an index past {MAX_INDEX}")
            return indices
    raise InputError(f"an integral is integers such as 1,1,-2, not {quoted(value)}")


def integral_text(name: str, indices: Iterable[int]) -> str:
    """As in I(1,1,-2)."""
    return f"{name}({','.join(map(str, indices))})"
