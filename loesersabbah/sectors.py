"""The count of every sector, and what each adds to its subsectors."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from dmod.errors import InputError
from dmod.parallel import as_finished
from dmod.primes import DEFAULT_SEED
from dmod.resources import checkpoint, limits, report
from dmod.results import Certainty, Result, certainty_text, counted, weakest
from dmod.rings import Exponents
from loesersabbah.counting import Count, count_masters
from loesersabbah.euler.polytope import scaling_weights
from mellin.families.family import Family, as_family

MAX_DENOMINATORS = 20


class Sector(NamedTuple):
    """`masters` counts the subsectors too; `top_level` is what is left without them."""

    id: int
    masters: int
    top_level: int


@dataclass(frozen=True)
class SectorTable(Result):
    """`zero` holds the scaleless sectors, which is proved, and `sectors` the others. The
    top-level counts add up to `masters`."""

    sectors: tuple[Sector, ...]
    zero: tuple[int, ...]
    masters: int
    size: int
    kinematics: str
    certainty: Certainty
    seed: int

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"sectors": [sector._asdict() for sector in self.sectors]}

    def __str__(self) -> str:
        rows = [("sector", "indices", "masters", "top level")]
        for number, masters, top_level in self.sectors:
            bits = "".join(str(number >> i & 1) for i in range(self.size))
            rows.append((str(number), bits, str(masters), str(top_level)))
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
        lines += [
            f"{counted(self.masters, 'master integral')}, without symmetries"
            f" ({certainty_text(self.certainty, self.seed)})",
            f"kinematics: {self.kinematics}",
            f"{counted(len(self.zero), 'zero sector')}: {', '.join(map(str, self.zero))}",
        ]
        if negative := [str(sector.id) for sector in self.sectors if sector.top_level < 0]:
            lines.append(
                f"A negative entry (sector {', '.join(negative)}) is no error: that sector's"
                " relations tie together masters\nof its subsectors, which are independent"
                " when each subsector is counted alone."
            )
        return "\n".join(lines)


def _subsets(mask: int) -> Iterator[int]:
    subset = 0
    yield subset
    while subset != mask:
        subset = (subset - mask) & mask
        yield subset


def _shape(terms: Mapping[Exponents, str], size: int) -> Hashable:
    """The polynomial with its variables sorted by their role. Equal shapes are equal up to names;
    colour refinement finds nearly all such pairs."""
    colours = [0] * size
    while len(set(colours)) < size:
        roles = {m: (c, sorted(zip(m, colours))) for m, c in terms.items()}
        marks = [(colours[i], sorted((m[i], roles[m]) for m in terms if m[i])) for i in range(size)]
        refined = [sum(other < mark for other in marks) for mark in marks]
        if len(set(refined)) == len(set(colours)):
            tied = min(colour for colour in refined if refined.count(colour) > 1)
            chosen = refined.index(tied)
            refined = [k + (k == tied and i != chosen) for i, k in enumerate(refined)]
        colours = refined
    order = sorted(range(size), key=colours.__getitem__)
    return frozenset((tuple(m[i] for i in order), c) for m, c in terms.items())


def sector_table(family: Family | object, *, seed: int = DEFAULT_SEED) -> SectorTable:
    """Every subsector of the family's sector. Top-level counts come by inclusion and exclusion,
    since critical points without regulators miss some; they can be negative."""
    top = as_family(family)
    bits = top._in_sector([1 << i for i in range(top.size)])
    if len(bits) > MAX_DENOMINATORS:
        raise InputError(f"a table of sectors takes at most {MAX_DENOMINATORS} denominators")
    terms = [
        (m, sum(bit for bit, power in zip(bits, m) if power), str(coefficient))
        for m, coefficient in top.G._collect(top.variables).items()
    ]
    zero: list[int] = []
    alike: dict[Hashable, list[int]] = {}
    for sector in _subsets(top.sector):
        checkpoint()
        report(f"sectors: sorting {sector} of {top.sector}")
        kept = [i for i, bit in enumerate(bits) if sector & bit]
        G = {tuple(m[i] for i in kept): c for m, used, c in terms if not used & ~sector}
        if not G or scaling_weights(list(G), len(kept)):
            zero.append(sector)
        else:
            alike.setdefault(_shape(G, len(kept)), []).append(sector)

    def count(sector: int) -> Count:
        with limits(progress=lambda message: None):
            return count_masters(top.with_sector(sector), seed=seed)

    groups = sorted(alike.values(), key=lambda group: -group[0].bit_count())
    masters, certainties = dict.fromkeys(zero, 0), []
    for k, result in as_finished([partial(count, group[0]) for group in groups]):
        masters |= dict.fromkeys(groups[k], result.masters)
        certainties.append(result.certainty)
        report(f"sectors: {len(certainties)} of {len(groups)} distinct ones counted")
    own = dict(masters)
    for bit in bits:
        own = {
            sector: value - (own[sector ^ bit] if sector & bit else 0)
            for sector, value in own.items()
        }
    listed = sorted((masters.keys() - set(zero)) | {sector for sector in own if own[sector]})
    rows = tuple(Sector(sector, masters[sector], own[sector]) for sector in listed)
    about = (top.size, top._kinematics_text(), weakest(*certainties), seed)
    return SectorTable(rows, tuple(zero), masters[top.sector], *about)
