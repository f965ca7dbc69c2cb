"""LiteRed's bases, of versions 1 and 2."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from dmod.arithmetic.rational import RationalFunction, by_monomial, rational
from dmod.runtime.errors import InputError
from dmod.syntax.nodes import CallNode, WordNode
from mellin.families.definitions import Definition, spanning, with_marks, with_notes, with_sector
from mellin.families.imaginary import Equality
from mellin.families.kinematics import gram_rules, read_rules, solve_kinematics
from mellin.families.marks import Marks
from mellin.formats.scripts.assembly import (
    assembled,
    assigned_products,
    expressions_in,
    listed_integrals,
    mask_of,
    names_in,
    scalar_product,
    with_targets,
)
from mellin.formats.scripts.script import Script, at_line
from mellin.formats.scripts.tokens import error_at
from mellin.formats.scripts.trees import Tree
from mellin.formats.scripts.values import ScriptValue, combined, entries, name_of, scalar
from mellin.formats.scripts.writing import WrittenFamily, braces

SIGNS = (r"\bNew(Ds)?Basis\s*\[",)

_PRODUCTS = ("sp", "CenterDot")


def read(text: str, folder: Path | None) -> list[Definition]:
    """A family for each basis."""
    script = Script(text, dict.fromkeys(_PRODUCTS, scalar_product))
    families = []
    for place, call in script.calls("NewDsBasis", "NewBasis"):
        with at_line(call.line):
            families.append(_basis(script, place, call))
    return families


def _basis(script: Script, place: int, call: Tree) -> Definition:
    if len(call.arguments) < 3:
        raise InputError(f"{call.text} takes a name, denominators and loop momenta")
    written, listed, momenta = (script.value(tree, place) for tree in call.arguments[:3])
    name, loops = name_of(written), names_in(momenta)
    vectors = list(dict.fromkeys([*loops, *_vectors(script, place)]))
    forms = [_squared_if_a_vector(form, vectors) for form in expressions_in(listed)]
    occurring = {x for form in forms for x in form.symbols}
    externals = [x for x in vectors if x in occurring and x not in loops]
    absent = [x for x in vectors if x not in occurring and x not in loops]
    kinematics = _among(assigned_products(script, place, _PRODUCTS), externals, absent)
    family = assembled(script, name, forms, loops, externals, kinematics, f"j[{name},{{}}]")
    options = _options(call.arguments[3:])
    for _, other in script.calls("AnalyzeSectors"):
        if other.arguments and other.arguments[0].text == name:
            rest = other.arguments[1:]
            options |= _options(rest)
            if rest and rest[0].calls("List"):
                options["SectorsPattern"] = rest[0]
    if "Append" in options and options["Append"].text == "True" and spanning(family) != family:
        raise InputError("the numerators that Append adds are LiteRed's choice; write them out")
    cuts = generic = 0
    if "CutDs" in options and options["CutDs"].text != "None":
        cuts = mask_of(script.value(options["CutDs"], place), family.size)
    if "PowerShifts" in options and options["PowerShifts"].text != "None":
        generic = _shifted_lines(script.value(options["PowerShifts"], place), family.size)
    family = with_marks(family, Marks(cuts, generic))
    if generic:
        family = with_notes(family, ["each power shift is read as a symbol of its own"])
    if "SectorsPattern" in options:
        sector = _pattern_sector(script.value(options["SectorsPattern"], place), family.size)
        family = with_sector(family, sector)
    for _, setting in script.calls("SetDim"):
        if [tree.kind for tree in setting.arguments] == ["name"]:
            dimension = name_of(script.value(setting.arguments[0], place))
            family = replace(family, provenance=family.provenance._replace(dimension=dimension))
    return with_targets(family, (i for own, i in listed_integrals(script) if own == name))


def _vectors(script: Script, place: int) -> list[str]:
    found = []
    for own, call in script.calls("Declare"):
        for names, kind in zip(call.arguments[::2], call.arguments[1::2]):
            if own < place and kind.text == "Vector":
                found += [t.text for t in names.arguments] if names.calls("List") else [names.text]
    return found


def _squared_if_a_vector(form: RationalFunction, vectors: Sequence[str]) -> RationalFunction:
    is_vector = set(map(sum, by_monomial(form, vectors))) == {1}
    return scalar(combined("Times", form, form)) if is_vector else form


def _among(
    kinematics: list[Equality], present: Sequence[str], absent: Sequence[str]
) -> list[Equality]:
    """With what rules on absent vectors say together about the present ones."""
    used = [x for x in absent if any(x in left.symbols for left, _ in kinematics)]
    if not used:
        return kinematics
    gram = solve_kinematics(read_rules(kinematics), [*present, *used], taken=())
    return [
        *kinematics,
        *((rational(left), right) for left, right in gram_rules(gram, present).items()),
    ]


def _options(trees: Sequence[Tree]) -> dict[str, Tree]:
    found: dict[str, Tree] = {}
    for tree in trees:
        if tree.calls("Rule") and len(tree.arguments) == 2:
            found.setdefault(tree.arguments[0].text, tree.arguments[1])
        elif not tree.calls("List") or any(part.calls("Rule") for part in tree.arguments):
            raise error_at(tree.line, "expected an option, written as a rule")
    return found


def _shifted_lines(shifts: ScriptValue, size: int) -> int:
    values = expressions_in(shifts)
    if len(values) != size or any(value and not value.symbols for value in values):
        raise InputError(f"PowerShifts needs a 0 or a symbol for each of {size} denominators")
    return sum(1 << place for place, value in enumerate(values) if value)


def _pattern_sector(pattern: ScriptValue, size: int) -> int:
    """0 marks a numerator, _ any line, and __ a run of lines."""
    words = list(map(str, entries(pattern)))
    runs = [k for k, word in enumerate(words) if re.fullmatch("___?", word)]
    if len(runs) == 1:
        words[runs[0] : runs[0] + 1] = ["_"] * (size - len(words) + 1)
    if len(words) != size or not set(words) <= {"_", "0"}:
        raise InputError(f"a pattern of sectors is read if it has _ or 0 for each of {size} lines")
    return sum(1 << place for place, word in enumerate(words) if word == "_")


def write(family: Definition) -> dict[str, str]:
    """A basis for LiteRed 2."""
    parts = WrittenFamily(family, lambda a, b: CallNode("sp", [WordNode(a), WordNode(b)], ", "))
    pattern = braces("_" if line else 0 for line in parts.corner)
    text = parts.file(
        "SetDim[d];",
        f"Declare[{braces(parts.momenta)}, Vector, {braces(parts.parameters)}, Number];",
        *(f"{left} = {right};" for left, right in parts.kinematics),
        f"NewDsBasis[{parts.name}, {braces(parts.propagators)}, {braces(parts.loops)},",
        f"  CutDs -> {braces(parts.cuts)}, SectorsPattern -> {pattern}];",
    )
    return {"family.m": text}
