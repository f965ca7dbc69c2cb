"""Which numerators suit a sector's masters, by the family's structure alone.

A numerator that brings a new momentum into a sector has to be projected back onto the sector's own.
In a master, the factors of that projection become poles of the table, and make it far longer.
"""

from collections.abc import Iterator
from functools import cache

from flint import nmod_mat

from loesersabbah.reduction.integer.lattices import Orthant, Site
from loesersabbah.reduction.integer.seeds import Solver
from mellin.families.marks import places_of
from mellin.families.quadrics import Quadrics


def plainest_numerators(solver: Solver, orthant: Orthant, rank: int) -> Iterator[Site]:
    """A sector's integrals without dots, from rank 1 up to this one. Within a rank, a numerator
    comes sooner if, as a further line, it would add fewer terms to U, momenta, and terms to F."""
    family, sample = solver.lattices.families[orthant.family], solver.sample
    given = family.denominators

    @cache
    def burden(place: int) -> tuple[int, int, int]:
        members = tuple(given.quadrics[k] for k in places_of(orthant.sector | 1 << place))
        quadrics = Quadrics(family.loops, members, given.gram, (), ())
        U, F = quadrics.modular_symanzik(sample)
        matrices, _, _ = quadrics.evaluated(sample.residue)
        momenta = nmod_mat([row for rows in matrices for row in rows], sample.prime).rank()
        return len(U), momenta, len(F)

    def key(site: Site) -> list[tuple[int, int, int]]:
        places = (place for place, index in enumerate(site[1]) for _ in range(-index))
        return sorted(map(burden, places), reverse=True)

    for own in range(1, rank + 1):
        yield from sorted(solver.kernel.points(*orthant, own, 0), key=key)
