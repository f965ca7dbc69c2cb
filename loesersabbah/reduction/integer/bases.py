"""A basis of masters: those of each sector, checked against its count, less those that relations
remove, and with the user's choice in place of ours."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from dmod.arithmetic.rational import ONE
from dmod.runtime.errors import InputError, Undecided
from dmod.runtime.resources import checkpoint, report
from loesersabbah.counting.routes import CountOptions
from loesersabbah.counting.sectors import SectorCounts
from loesersabbah.reduction.integer.lattices import IntegralSum, Lattices, Orthant, Site
from loesersabbah.reduction.integer.numerators import NumeratorOrder
from loesersabbah.reduction.integer.quotients import NAMED, Quotient, named
from loesersabbah.reduction.integer.seeds import Layer, Solver
from loesersabbah.reduction.integer.symmetry import dotted_integrals, symmetry_equations

PREFERENCES = ("numerators", "dots")

# The ever larger boxes of seeds, as a rank and dots, in which a sector's masters are looked for.
_SEARCHES = [(1, 0), (2, 0), (3, 0), (3, 1), (4, 1), (4, 2), (5, 2), (6, 3)]
# The seeds of the sectors above one with too many masters, and of those below it.
_SURPLUS_SEEDS = [((1, 0), (2, 0)), ((2, 0), (2, 1)), ((2, 1), (3, 1))]


class BasisOptions(NamedTuple):
    """`preferred` has the user's masters, each under its name for messages. `extra` are equations
    that the user adds."""

    symmetries: bool = True
    prefer: str = "numerators"
    preferred: Sequence[tuple[str, IntegralSum]] = ()
    extra: Sequence[IntegralSum] = ()


class Surplus(NamedTuple):
    """A sector with more masters than its top-level count."""

    orthant: Orthant
    masters: int
    top_level: int


@dataclass
class Basis:
    """`elements` are the masters, the simplest first. `count` is their expected number, if known.

    The other fields rebuild the relations at any sample: the masters that the identities leave, the
    seeds that it took if a sector's identities removed a master below it, and the other equations.
    """

    plain_masters: list[Site]
    seeds: dict[Orthant, set[Layer]]
    equations: list[IntegralSum]
    elements: list[IntegralSum] = field(default_factory=list)
    count: int | None = None
    surplus: list[Surplus] = field(default_factory=list)

    def prepare(self, solver: Solver, sums: Sequence[IntegralSum]) -> None:
        """Give a new solver its masters, and its first seeds for these sums."""
        solver.masters.update(self.plain_masters)
        solver.seed_for(site for each in (*sums, *self.elements, *self.equations) for site in each)
        for orthant, layers in self.seeds.items():
            solver.seed(orthant, layers)

    def holds_in(self, solver: Solver) -> bool:
        """Whether the solver's identities still leave all of `plain_masters`."""
        return not any(map(solver.kernel.is_solved, self.plain_masters))

    def relations(self, solver: Solver) -> Quotient:
        """The relations at the sample of a solver that has been prepared."""
        quotient = Quotient(solver)
        for equation in self.equations:
            quotient.add(equation)
        return quotient


class SectorTotals:
    """The top-level counts of a project's sectors. Where they are undecided, there are none."""

    def __init__(self, lattices: Lattices, seed: int) -> None:
        self._lattices = lattices
        self._counts = []
        options = CountOptions(seed, seeks_proof=False)
        try:
            for polynomials, (_, tops) in zip(lattices.atlas.polynomials, lattices.project):
                self._counts.append(SectorCounts(polynomials, tops, options))
                self._counts[-1].refuse_bounds()
        except Undecided:
            checkpoint()
            self._counts = []

    def plain(self) -> dict[Orthant, int]:
        """Those of the sectors without symmetries."""
        orthants = self._lattices.orthants() if self._counts else ()
        return {o: self._counts[o.family].top_level[o.sector] for o in orthants}

    def symmetric(self) -> dict[Orthant, int]:
        """Those of the classes, each under its first sector."""
        found: dict[Orthant, int] = {}
        for number, counts in enumerate(self._counts):
            own = [
                each for each in self._lattices.atlas.classes if each.members[0].family == number
            ]
            firsts = [Orthant(number, each.members[0].sector) for each in own]
            found.update(zip(firsts, counts.of_classes(own)))
        return found


class BasisSearch:
    """Finds a project's masters. Raises InputError if the preferred ones are dependent."""

    def __init__(self, solver: Solver, options: BasisOptions, seed: int) -> None:
        self._options = options
        self._totals = SectorTotals(solver.lattices, seed)
        counts = self._totals.plain()
        self._found: dict[Orthant, list[Site]] = {}
        for orthant in solver.lattices.orthants():
            below = solver.lattices.just_below(orthant)
            may_lack = any(len(self._found[o]) > counts.get(o, 0) for o in below)
            self._found[orthant] = _sector_masters(solver, orthant, counts.get(orthant), may_lack)
        if counts:
            _press_surplus(solver, self._found, counts)

    def basis(self, solver: Solver) -> Basis:
        """The basis by this solver's seeds, which must show the relations known so far."""
        while not (basis := _assembled(solver, self._found, self._totals, self._options)).holds_in(
            solver
        ):
            checkpoint()
        return basis


def _assembled(
    solver: Solver, found: dict[Orthant, list[Site]], totals: SectorTotals, options: BasisOptions
) -> Basis:
    lattices = solver.lattices
    counts = totals.plain()
    masters = {orthant: _still_unsolved(solver, own) for orthant, own in found.items()}
    seeds = {o: set(layers) for o, layers in solver.seeded.items()} if masters != found else {}
    basis = Basis([site for own in masters.values() for site in own], seeds, list(options.extra))
    solver.masters = set(basis.plain_masters)
    quotient = Quotient(solver)
    differs = len(basis.plain_masters) != sum(counts.values())
    if options.symmetries:
        basis.equations += symmetry_equations(solver, masters)
    for equation in basis.equations:
        quotient.add(equation)

    kept = {o: [site for site in own if site not in quotient.solved] for o, own in masters.items()}
    size = sum(map(len, kept.values()))
    if counts or not found:
        # Symmetries act on a basis of the right size as they do on the count.
        if differs and options.symmetries:
            counts = totals.symmetric()
        basis.count = sum(counts.values()) if differs or not options.symmetries else size
        if size > basis.count:
            every = (Surplus(o, len(kept[o]), count) for o, count in counts.items())
            basis.surplus = [each for each in every if each.masters > each.top_level]

    chosen = _preferred(quotient, options.preferred)
    order = NumeratorOrder(solver)
    for orthant, sites in kept.items():
        if rank := max((lattices.layer_of(site)[0] for site in sites), default=0):
            if options.prefer == "dots":
                candidates = dotted_integrals(solver, orthant)
            else:
                candidates = order.integrals(orthant, rank)
            chosen += _exchanged(quotient, sites, candidates, first_name=len(chosen))
    own: list[IntegralSum] = [{s: ONE} for s in basis.plain_masters if s not in quotient.solved]
    basis.elements = sorted([*chosen, *own], key=lambda each: max(map(lattices.weight, each)))
    return basis


def _sector_masters(
    solver: Solver, orthant: Orthant, count: int | None, may_lack: bool
) -> list[Site]:
    """The integrals of a sector that the identities leave, with numerators before dots.

    `count` is its top-level count, if known. Seeds are added until that many are left, or until
    more seeds, with dots among them, change nothing. A sector `may_lack` masters if a subsector
    has too many: its count then includes relations between their relations.
    """
    previous = None
    for rank, dots in _SEARCHES:
        solver.seed(orthant, [(rank, dots)])
        # At the edge of the seeds, an integral may be unsolved only for want of more.
        inner = [(r, k) for k in range(dots + 1) for r in range(max(rank - k, 1))]
        found = [site for layer in inner for site in solver.unsolved(orthant, layer)]
        is_stable = found == previous
        is_clear = not solver.unsolved(orthant, (rank, 0))
        if count is not None and len(found) == max(count, 0) and (is_clear or is_stable):
            break
        is_enough = may_lack or len(found) >= (count or 0)
        if is_stable and dots >= (1 if is_enough else 2):
            break
        previous = found
    return found


def _still_unsolved(solver: Solver, sites: Iterable[Site]) -> list[Site]:
    return [site for site in sites if not solver.kernel.is_solved(site)]


def _press_surplus(
    solver: Solver, found: dict[Orthant, list[Site]], counts: dict[Orthant, int]
) -> None:
    """While there are more masters than the count, add seeds around the sectors with too many.

    The identities of a sector can relate masters of its subsectors, which is known as magic.
    """
    crowded = [orthant for orthant, count in counts.items() if len(found[orthant]) > count]
    sites = [site for own in found.values() for site in own]
    expected = sum(counts.values())
    # A sector with fewer masters than its count could hide as many relations.
    least = expected - sum(max(count - len(found[orthant]), 0) for orthant, count in counts.items())
    before = None
    for above, below in _SURPLUS_SEEDS:
        size = len(_still_unsolved(solver, sites))
        if size <= least or (size <= expected and size == before):
            return
        before = size
        for orthant in found:
            others = [sector for family, sector in crowded if family == orthant.family]
            if any(orthant.sector & sector == orthant.sector for sector in others):
                solver.seed(orthant, [below])
            elif any(orthant.sector & sector == sector for sector in others):
                solver.seed(orthant, [above])


def _preferred(
    quotient: Quotient, preferred: Sequence[tuple[str, IntegralSum]]
) -> list[IntegralSum]:
    """Each takes the place of the hardest master that it holds."""
    names = {named(number): name for number, (name, _) in enumerate(preferred)}
    for unknown, (name, element) in zip(names, preferred):
        report(f"masters: {name}")
        rest = quotient.remainder(quotient.solver.residues(element))
        if not rest:
            raise InputError(f"the preferred master {name} is zero")
        if all(site[0] == NAMED for site in rest):
            others = ", ".join(names[site] for site in names if site in rest)
            raise InputError(f"the preferred masters are dependent: {name} reduces to {others}")
        quotient.solve(rest | {unknown: -1})
    return [element for _, element in preferred]


def _exchanged(
    quotient: Quotient, masters: Sequence[Site], candidates: Iterable[Site], first_name: int
) -> list[IntegralSum]:
    """The first candidates that can take the place of a sector's masters with numerators."""
    chosen: list[IntegralSum] = []
    unwanted = {site for site in masters if quotient.solver.lattices.layer_of(site)[0]}
    for site in candidates:
        if unwanted <= quotient.solved.keys():
            break
        rest = quotient.remainder({site: 1})
        if rest and quotient.hardest(list(rest)) in unwanted:
            quotient.solve(rest | {named(first_name + len(chosen)): -1})
            chosen.append({site: ONE})
    return chosen
