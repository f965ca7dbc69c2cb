"""What a family's input says beside the family: notation, targets, and notes for its reader."""

from typing import NamedTuple

from mellin.families.integrals import Indices


class Provenance(NamedTuple):
    """`call` is how the input's program writes an integral, with {} for the indices, and `problem`
    is FIRE's number. `aliases` are other names for parameters. `sector_note` says where the
    sector came from, if the input states none. A family that `is_listed` was given in a list."""

    call: str | None = None
    problem: int | None = None
    dimension: str | None = None
    targets: tuple[Indices, ...] = ()
    aliases: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = ()
    sector_note: str | None = None
    is_listed: bool = False

    def remarks(self) -> list[str]:
        """All that a reader of a result must know of the input."""
        return [*self.notes, *filter(None, [self.sector_note])]
