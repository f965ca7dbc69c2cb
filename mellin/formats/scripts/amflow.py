"""AMFlow's script."""

from pathlib import Path

from dmod.arithmetic.rules import resolved
from dmod.runtime.errors import InputError
from mellin.families.definitions import Definition, with_marks
from mellin.families.marks import Marks
from mellin.formats.scripts.assembly import (
    NO_ENTRIES,
    assembled,
    expressions_in,
    listed_integrals,
    mask_of,
    names_in,
    with_targets,
)
from mellin.formats.scripts.script import Script
from mellin.formats.scripts.values import name_of, rules, substituted
from mellin.formats.scripts.writing import WrittenFamily, braces

SIGNS = (r"\bAMFlowInfo\s*\[",)

_KEYS = ("Family", "Loop", "Leg", "Conservation", "Replacement", "Propagator", "Cut")


def read(text: str, folder: Path | None) -> list[Definition]:
    """The family where its last part is set. The point in `Numeric` is not put in."""
    script = Script(text)
    keys = {key: f'AMFlowInfo["{key}"]' for key in _KEYS}
    for key in keys.values():
        if len(script.places(key)) > 1:
            raise InputError(f"{key} is set twice; give each family a file")
    if script.places("AMFlowInfo"):
        with script.setting("AMFlowInfo", len(script.statements)):
            raise InputError("AMFlowInfo is set in a way that is not understood")
    place = 1 + max((k for key in keys.values() for k in script.places(key)), default=0)
    with script.setting(keys["Family"], place) as value:
        name = name_of(value)
    with script.setting(keys["Loop"], place) as value:
        loops = names_in(value)
    with script.setting(keys["Conservation"], place, NO_ENTRIES) as value:
        conserved = resolved({name_of(left): right for left, right in rules(value)})
    with script.setting(keys["Leg"], place, NO_ENTRIES) as value:
        externals = [leg for leg in names_in(value) if leg not in conserved]
    with script.setting(keys["Replacement"], place, NO_ENTRIES) as value:
        kinematics = rules(substituted(value, conserved))
    with script.setting(keys["Propagator"], place) as value:
        forms = expressions_in(substituted(value, conserved))
    family = assembled(script, name, forms, loops, externals, kinematics, f"j[{name},{{}}]")
    with script.setting(keys["Cut"], place, NO_ENTRIES) as value:
        family = with_marks(family, Marks(mask_of(value, family.size)))
    return [with_targets(family, (i for own, i in listed_integrals(script) if own == name))]


def write(family: Definition) -> dict[str, str]:
    """The settings, and the sector's corner as the target."""
    parts = WrittenFamily(family)
    values = [parts.name, braces(parts.loops), braces(parts.externals), "{}", parts.rules()]
    values += [braces(parts.propagators), braces(parts.cuts)]
    settings = (f'AMFlowInfo["{key}"] = {value};' for key, value in zip(_KEYS, values))
    corner = ", ".join(map(str, [parts.name, *parts.corner]))
    return {"family.wl": parts.file(*settings, f"targets = {{j[{corner}]}};")}
