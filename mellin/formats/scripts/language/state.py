"""What a script has defined so far."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from mellin.formats.scripts.language.terms import Expr, Unknown


class Assigned(NamedTuple):
    """The right side of an assignment, and its place. Clearing one of the `tags` removes it."""

    value: Expr
    place: str
    tags: frozenset[str] = frozenset()


@dataclass
class ScriptState:
    """`values` has the symbols that are set, and `definitions` each function's left sides.

    A function in `doubted` may have been defined in a way that is not known. The `suspects` are
    the statements that were not understood, and that may have changed more than their own value.
    """

    values: dict[str, Assigned] = field(default_factory=dict)
    definitions: dict[str, dict[Expr, Assigned]] = field(default_factory=dict)
    doubted: dict[str, Unknown] = field(default_factory=dict)
    suspects: tuple[Unknown, ...] = ()

    def copy(self) -> ScriptState:
        """Return a state that later assignments leave alone."""
        definitions = {name: dict(own) for name, own in self.definitions.items()}
        return ScriptState(dict(self.values), definitions, dict(self.doubted), self.suspects)

    @property
    def size(self) -> int:
        """The number of assignments."""
        return len(self.values) + sum(map(len, self.definitions.values()))

    def defines_any(self, names: frozenset[str]) -> bool:
        """Tell whether one of these names has a value or a definition."""
        return not all(
            own.keys().isdisjoint(names) for own in (self.values, self.definitions, self.doubted)
        )

    def forget(self, name: str) -> None:
        """Remove all that is stored under a name, as Clear does."""
        for own in (self.values, self.definitions, self.doubted):
            own.pop(name, None)
        for head, given in self.definitions.items():
            self.definitions[head] = {k: v for k, v in given.items() if name not in v.tags}


def merged(
    before: ScriptState,
    one: ScriptState,
    other: ScriptState,
    doubt: Callable[[str], Unknown | None],
) -> ScriptState:
    """Return the state after a choice between two branches that dmod cannot make.

    Where they differ, a name gets the value `doubt(name)`. If that is None, it stays as before.
    """

    def either(name: str, old: Assigned | None, *new: Assigned | None) -> Assigned | None:
        first, second = new
        if first and second and first.value == second.value:
            return first
        unknown = doubt(name)
        return Assigned(unknown, unknown.place) if unknown else old

    state = ScriptState(doubted=one.doubted | other.doubted)
    state.suspects = tuple(dict.fromkeys(one.suspects + other.suspects))
    for name in one.values | other.values:
        if found := either(name, *(each.values.get(name) for each in (before, one, other))):
            state.values[name] = found
    for name in one.definitions | other.definitions:
        tables = [each.definitions.get(name, {}) for each in (before, one, other)]
        for left in tables[1] | tables[2]:
            if found := either(name, *(table.get(left) for table in tables)):
                state.definitions.setdefault(name, {})[left] = found
    return state
