"""What the readers of all programs share."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from dmod.arithmetic.rational import RationalFunction
from dmod.runtime.errors import InputError
from mellin.families.definitions import Definition, define_by_denominators, with_notes
from mellin.families.imaginary import Equality, without_imaginary_unit
from mellin.families.integrals import Indices, NamedIntegral
from mellin.formats.integral_lists import integrals_within
from mellin.formats.scripts.script import Script, at_line
from mellin.formats.scripts.tokens import error_at
from mellin.formats.scripts.values import (
    ScriptValue,
    combined,
    compound,
    entries,
    integer,
    name_of,
    scalar,
)

NO_ENTRIES = compound("List", [])


def names_in(value: ScriptValue) -> list[str]:
    """Those of a list of symbols."""
    return [name_of(entry) for entry in entries(value)]


def expressions_in(value: ScriptValue) -> list[RationalFunction]:
    """Those of a list."""
    return [scalar(entry) for entry in entries(value)]


def mask_of(value: ScriptValue, size: int) -> int:
    """A list of a zero or a one for each propagator, as a bit for each. An empty one has none."""
    flags = [integer(entry) for entry in entries(value)]
    if flags and (len(flags) != size or not set(flags) <= {0, 1}):
        raise InputError(f"expected a 0 or a 1 for each of the {size} propagators")
    return sum(flag << place for place, flag in enumerate(flags))


def assembled(
    script: Script,
    name: str | None,
    propagators: Sequence[RationalFunction],
    loops: Sequence[str],
    externals: Sequence[str],
    kinematics: Sequence[Equality],
    call: str,
) -> Definition:
    """The family with every line as a denominator, and no stated sector. `call` is how its program
    writes an integral, with {} for the indices."""
    forms, rules, notes = without_imaginary_unit(propagators, kinematics, loops, externals)
    family = define_by_denominators(forms, loops, externals, kinematics=rules, name=name)
    provenance = family.provenance._replace(call=call)
    family = replace(family, has_stated_sector=False, provenance=provenance)
    return with_notes(family, [*script.notes, *notes])


def listed_integrals(script: Script) -> list[NamedIntegral]:
    """Those that the script writes out with integer indices, outside comments and strings."""
    runs = {id(each.tokens): each.tokens for each in script.statements}
    words = (t.text if t.kind != "string" else '""' for tokens in runs.values() for t in tokens)
    return integrals_within(" ".join(words))


def with_targets(family: Definition, targets: Iterable[Indices]) -> Definition:
    """With the integrals that its files ask for. Raises InputError if one does not fit."""
    listed = tuple(dict.fromkeys(targets))
    for indices in listed:
        if len(indices) != family.size:
            raise InputError(f"the target {list(indices)} does not have {family.size} indices")
    return replace(family, provenance=family.provenance._replace(targets=listed))


def scalar_product(vectors: Sequence[ScriptValue]) -> ScriptValue:
    """That of two vectors, or the square of one."""
    if len(vectors) not in (1, 2):
        raise InputError("a scalar product has one or two vectors")
    return combined("Times", vectors[0], vectors[-1])


def assigned_products(script: Script, place: int, heads: Sequence[str]) -> list[Equality]:
    """The assignments to scalar products, which have these heads, before a place. A later one
    replaces one with the same left side."""
    found = {}
    for tree, tokens, problem in script.statements[:place]:
        if tree is None:
            texts = {token.text for token in tokens}
            if texts & {*heads, "·"} and texts & {"=", ":="}:
                raise InputError(problem)
            continue
        lefts = []
        while tree.calls("Set", "SetDelayed") and tree.parts[2:] and tree.parts[1].calls(*heads):
            lefts.append(tree.parts[1])
            tree = tree.parts[2]
        for part in tree.descendants():
            if part.calls("Set") and any(t.calls(*heads) for t in part.parts[1].descendants()):
                raise error_at(part.line, "a scalar product is set in a way that is not understood")
        for left in lefts:
            with at_line(left.line):
                found[scalar(script.value(left, place))] = scalar(script.value(tree, place))
    return list(found.items())
