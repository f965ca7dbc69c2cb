"""FIRE's start script, with the .config and the list of integrals beside it."""

import re
from dataclasses import replace
from pathlib import Path

from dmod.runtime.errors import InputError, located, quoted
from mellin.families.definitions import Definition, with_marks, with_notes, with_sector
from mellin.families.marks import Marks, subsectors
from mellin.formats.documents import read_text
from mellin.formats.integral_lists import problem_name, read_integral_file
from mellin.formats.scripts.assembly import (
    NO_ENTRIES,
    assembled,
    expressions_in,
    names_in,
    with_targets,
)
from mellin.formats.scripts.script import Script
from mellin.formats.scripts.values import ScriptValue, entries, integer, rules
from mellin.formats.scripts.writing import WrittenFamily, braces

SIGNS = (r"\bInternal\s*=", r"\bPropagators\s*=")

_PROBLEM = re.compile(r"^\s*#problem\s+([0-9]{1,9})\s+(?:\|([0-9, ]{1,20})\|)?(\S*)", re.MULTILINE)
_MOST_FREE_LINES = 12


def read(text: str, folder: Path | None) -> list[Definition]:
    """The family as it stands where the script first prepares it."""
    script = Script(text)
    words = ({token.text for token in each.tokens} for each in script.statements)
    preparing = [
        k for k, own in enumerate(words) if own & {"PrepareIBP", "Prepare", "CreateNewBasis"}
    ]
    place = min(preparing, default=len(script.statements))
    if any(place < k < max(preparing, default=0) for k in script.places("Propagators")):
        raise InputError("the script prepares several families; give each a file")
    with script.setting("Internal", place) as value:
        loops = names_in(value)
    with script.setting("External", place, NO_ENTRIES) as value:
        externals = names_in(value)
    with script.setting("Replacements", place, NO_ENTRIES) as value:
        kinematics = rules(value)
    with script.setting("Propagators", place) as value:
        propagators = expressions_in(value)
    family = assembled(script, None, propagators, loops, externals, kinematics, "G[1,{{{}}}]")
    with script.setting("RESTRICTIONS", len(script.statements), NO_ENTRIES) as value:
        family = _restricted(family, value)
    strings = {
        t.text.strip('"') for each in script.statements for t in each.tokens if t.kind == "string"
    }
    return [family if folder is None else _configured(family, folder, strings)]


def _restricted(family: Definition, regions: ScriptValue) -> Definition:
    """A region vanishes. It has -1 for an index that is not positive, and 1 for one that is."""
    cuts, sector, others = 0, family.sector, []
    for region in entries(regions):
        signs = [integer(entry) for entry in entries(region)]
        if len(signs) != family.size or not set(signs) <= {-1, 0, 1}:
            raise InputError(f"a restriction has -1, 0 or 1 for each of {family.size} indices")
        absent, present = (sum(1 << i for i, s in enumerate(signs) if s == k) for k in (-1, 1))
        if (absent | present).bit_count() == 1:
            cuts, sector = cuts | absent, sector & ~present
        else:
            others.append((absent, present))
    if others and sector.bit_count() > _MOST_FREE_LINES:
        raise InputError(f"restrictions on several indices are read up to {_MOST_FREE_LINES} lines")
    zero = {each for absent, present in others for each in subsectors(sector & ~absent, present)}
    if sector != family.sector:
        family = with_sector(family, sector)
    return with_marks(family, Marks(cuts, zero_sectors=tuple(zero)))


def _configured(family: Definition, folder: Path, strings: set[str]) -> Definition:
    """With what the one config says whose problem is a file that the script names."""
    saved = {Path(string).name for string in strings}
    found = []
    for path in sorted(path for path in folder.glob("*.config") if path.is_file()):
        with located(quoted(path.name)):
            text = read_text(path)
        found += [(m, text) for m in _PROBLEM.finditer(text) if Path(m[3]).stem in saved]
    if len(found) != 1:
        return with_notes(
            family, ["several configs name this family, so none is used"] * bool(found)
        )
    ((problem, text),) = found
    number = int(problem[1])
    call = f"G[{number},{{{{{{}}}}}}]"
    family = replace(family, provenance=family.provenance._replace(call=call, problem=number))
    if problem[2]:
        first, last = (
            [1, *map(int, re.findall("[0-9]+", problem[2]))][-2:]
            if problem[2].strip(", ")
            else (0, 0)
        )
        if not 1 <= first <= last <= family.size:
            raise InputError(
                f"the config's |{problem[2]}| is no range of the {family.size} indices"
            )
        family = with_sector(family, family.sector & (2**last - 2 ** (first - 1)))
    listed = re.search(r"^\s*#integrals\s+([^\s\0]{1,200})", text, re.MULTILINE)
    if listed is None or not (folder / listed[1]).is_file():
        return family
    integrals = read_integral_file(folder / listed[1])
    return with_targets(family, (i for name, i in integrals if name == problem_name(number)))


def write(family: Definition) -> dict[str, str]:
    """A start script. Numerators and cuts are restrictions."""
    parts = WrittenFamily(family, has_name=False)
    signs = [-1 if cut else 1 - line for line, cut in zip(parts.corner, parts.cuts)]
    regions = (
        braces(sign * (i == k) for i in range(len(signs))) for k, sign in enumerate(signs) if sign
    )
    text = parts.file(
        f"Internal = {braces(parts.loops)};",
        f"External = {braces(parts.externals)};",
        f"Propagators = {braces(parts.propagators)};",
        f"Replacements = {parts.rules()};",
        f"RESTRICTIONS = {braces(regions)};",
    )
    return {"family.m": text}
