"""FeynCalc's FCTopology. A propagator there is one over its denominator."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from dmod.arithmetic.rational import ONE, ZERO, RationalFunction
from dmod.runtime.errors import InputError
from dmod.syntax.nodes import WordNode
from mellin.families.definitions import Definition
from mellin.families.quadrics import Quadric
from mellin.formats.scripts.assembly import (
    assembled,
    assigned_products,
    expressions_in,
    listed_integrals,
    names_in,
    scalar_product,
    with_targets,
)
from mellin.formats.scripts.script import Functions, Script, at_line
from mellin.formats.scripts.tokens import error_at
from mellin.formats.scripts.trees import Tree
from mellin.formats.scripts.values import (
    Compound,
    ScriptValue,
    compound,
    entries,
    flattened,
    has_head,
    integer,
    name_of,
    rules,
    scalar,
)
from mellin.formats.scripts.writing import WrittenFamily, braces

SIGNS = (r"\bFCTopology\s*\[",)


def _only(values: Sequence[ScriptValue]) -> ScriptValue:
    if len(values) != 1:
        raise InputError("an entry of a topology is one propagator")
    return values[0]


def _padded(value: ScriptValue, *defaults: ScriptValue) -> list[ScriptValue]:
    """A list with defaults for its later entries, of which the first may stand alone."""
    given = list(entries(value)) if has_head(value, "List") else [value]
    if not 1 <= len(given) <= 1 + len(defaults):
        raise InputError(f"a propagator has a list of {len(given)} entries")
    return given + list(defaults[len(given) - 1 :])


def _propagator(vector: ScriptValue, rest: RationalFunction, power: ScriptValue) -> ScriptValue:
    if integer(power) != 1:
        raise InputError("a propagator of a topology has the power 1")
    return 1 / (scalar(scalar_product([vector])) + rest)


def _fad(values: Sequence[ScriptValue]) -> ScriptValue:
    vector, mass, power = _padded(_only(values), ZERO, ONE)
    return _propagator(vector, -scalar(scalar_product([mass])), power)


def _sfad(values: Sequence[ScriptValue]) -> ScriptValue:
    momenta, mass, power = _padded(_only(values), ZERO, ONE)
    vector, linear = _padded(momenta, ZERO)
    return _propagator(vector, scalar(linear) - scalar(_padded(mass, ONE)[0]), power)


def _gfad(values: Sequence[ScriptValue]) -> ScriptValue:
    form, power = _padded(_only(values), ONE)
    return _propagator(ZERO, scalar(_padded(form, ONE)[0]), power)


def _standard(values: Sequence[ScriptValue]) -> ScriptValue:
    vector, linear, rest, power = _padded(compound("List", values), ZERO, ZERO, ONE)
    return _propagator(vector, scalar(linear) + scalar(rest), _padded(power, ONE)[0])


_PRODUCTS = ("Pair", "SPD", "SP", "ScalarProduct")
_FUNCTIONS: Functions = {
    "FCTopology": lambda values: compound("FCTopology", values),
    "FAD": _fad,
    "PropagatorDenominator": lambda values: _fad([compound("List", values)]),
    "SFAD": _sfad,
    "GFAD": _gfad,
    "StandardPropagatorDenominator": _standard,
    "Momentum": lambda values: _only(values[:1]),
    **dict.fromkeys(("FeynAmpDenominator", "FCI", "FCE"), _only),
    **dict.fromkeys((*_PRODUCTS, "Dot"), scalar_product),
}


def read(text: str, folder: Path | None) -> list[Definition]:
    """A family for each topology, alone or in any list."""
    script = Script(text, _FUNCTIONS)
    families = []
    for place, (statement, tokens, problem) in enumerate(script.statements):
        if statement is None and any(token.text == "FCTopology" for token in tokens):
            raise InputError(problem)
        for tree in _holders(statement) if statement else ():
            with at_line(tree.line):
                for value in flattened(script.value(tree, place)):
                    if isinstance(value, Compound) and value.head == "FCTopology":
                        families.append(_topology(script, place, value))
    return families


def _holders(tree: Tree) -> Iterator[Tree]:
    """The topologies, each with any replacements that are made in it."""
    if not any(part.calls("FCTopology") for part in tree.descendants()):
        return
    if tree.calls("FCTopology", "ReplaceAll", "ReplaceRepeated"):
        yield tree
    elif tree.calls("List", "Set", "Rule") or tree.text.startswith("FC"):
        for part in tree.arguments:
            yield from _holders(part)
    else:
        raise error_at(tree.line, "a topology is read alone, in a list or in an assignment")


def _topology(script: Script, place: int, topology: Compound) -> Definition:
    if len(topology.parts) not in (5, 6):
        raise InputError("FCTopology takes a name, propagators, two lists of momenta, and rules")
    written, propagators, loops, externals, kinematics = topology.parts[:5]
    name = name_of(written)
    forms = [1 / propagator for propagator in expressions_in(propagators)]
    equalities = [*assigned_products(script, place, _PRODUCTS), *rules(kinematics)]
    label = f'"{name}"' if isinstance(written, str) else name
    call = "GLI[" + label.replace("{", "{{").replace("}", "}}") + ",{{{}}}]"
    family = assembled(script, name, forms, names_in(loops), names_in(externals), equalities, call)
    return with_targets(family, (i for own, i in listed_integrals(script) if own == name))


def write(family: Definition) -> dict[str, str]:
    """The topology, and the sector's corner."""
    if family.marks.cuts:
        raise InputError("FCTopology has no place for cuts; leave them out with --no-cuts")
    # The dot holds tighter than a product, a slash or a minus, so it needs no brackets.
    parts = WrittenFamily(family, lambda a, b: WordNode(f"{a} . {b}"))
    propagators = [_written(quadric, parts) for quadric in family.denominators.quadrics]
    kinematics = (f"Hold[SPD][{a}, {b}] -> {value}" for a, b, value in parts.gram)
    text = parts.file(
        f"topology = FCTopology[{parts.name}, {braces(propagators)},",
        f"  {braces(parts.loops)}, {braces(parts.externals)}, {braces(kinematics)}, {{}}];",
        f"targets = {{GLI[{parts.name}, {braces(parts.corner)}]}};",
    )
    return {"topology.m": text}


def _written(quadric: Quadric, parts: WrittenFamily) -> str:
    """The square of a loop momentum is written as such, and other products as the linear part."""
    products = dict(quadric.products)
    square = next(((i, j) for (i, j), c in products.items() if i == j and c in (1, -1)), None)
    vector = "0"
    if square is not None:
        vector = ("" if products.pop(square) == 1 else "I*") + parts.momenta[square[0]]
    linear, mass = parts.form(products, ZERO), parts.text(-quadric.constant)
    return f"SFAD[{{{{{vector}, {linear}}}, {{{mass}, 1}}, 1}}]"
