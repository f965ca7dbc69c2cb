"""NeatIBP's kinematics.txt, with config.txt and targetIntegrals.txt beside it."""

from pathlib import Path

from dmod.runtime.errors import located
from mellin.families.definitions import Definition, with_cuts
from mellin.families.marks import lines_in
from mellin.formats.documents import read_text
from mellin.formats.integral_lists import read_integral_file
from mellin.formats.scripts.assembly import (
    NO_ENTRIES,
    assembled,
    expressions_in,
    listed_integrals,
    names_in,
    with_targets,
)
from mellin.formats.scripts.script import Script
from mellin.formats.scripts.values import entries, integer, rules
from mellin.formats.scripts.writing import WrittenFamily, braces

SIGNS = (r"\bLoopMomenta\s*=", r"\bPropagators\s*=")
_KINEMATICS, _CONFIG, _TARGETS = "kinematics.txt", "config.txt", "targetIntegrals.txt"


def read(text: str, folder: Path | None) -> list[Definition]:
    """The text may hold the other two files as well. The generic point is not put in."""
    script = Script(text)
    end = len(script.statements)
    with script.setting("LoopMomenta", end) as value:
        loops = names_in(value)
    with script.setting("ExternalMomenta", end, NO_ENTRIES) as value:
        externals = names_in(value)
    with script.setting("Kinematics", end, NO_ENTRIES) as value:
        kinematics = rules(value)
    with script.setting("Propagators", end) as value:
        forms = expressions_in(value)
    family = _cut(assembled(script, None, forms, loops, externals, kinematics, "G[{}]"), script)
    targets = [each for each in listed_integrals(script) if each.family == "G"]
    if folder is not None and not script.places("CutIndices") and (folder / _CONFIG).is_file():
        with located(_CONFIG):
            family = _cut(family, Script(read_text(folder / _CONFIG)))
    if folder is not None and not targets and (folder / _TARGETS).is_file():
        targets = read_integral_file(folder / _TARGETS)
    return [with_targets(family, (indices for _, indices in targets))]


def _cut(family: Definition, script: Script) -> Definition:
    with script.setting("CutIndices", len(script.statements), NO_ENTRIES) as value:
        if value == "spanning cuts":  # a way to reduce the family without cuts
            return family
        return with_cuts(family, [integer(entry) for entry in entries(value)])


def write(family: Definition) -> dict[str, str]:
    """The three files, with the sector's corner as the target."""
    parts = WrittenFamily(family, has_name=False)
    kinematics = parts.file(
        f"LoopMomenta = {braces(parts.loops)};",
        f"ExternalMomenta = {braces(parts.externals)};",
        f"Propagators = {braces(parts.propagators)};",
        f"Kinematics = {parts.rules()};",
    )
    return {
        _KINEMATICS: kinematics,
        _CONFIG: f"CutIndices = {braces(lines_in(family.marks.cuts))};\n",
        _TARGETS: f"{{G[{', '.join(map(str, parts.corner))}]}}\n",
    }
