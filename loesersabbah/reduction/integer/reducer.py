"""From targets to their coefficients: select, replay, reconstruct, and check."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

from dmod import rings
from dmod.arithmetic.factored import Factored, inflated, residues
from dmod.arithmetic.interpolation.boxes import BlackBox, SlicedBox, values_at
from dmod.arithmetic.interpolation.functions import reconstructed
from dmod.arithmetic.interpolation.storage import StoredBox
from dmod.arithmetic.polytopes import scaling_weights
from dmod.arithmetic.primes import UnluckyPrime, residue
from dmod.arithmetic.rational import RationalFunction, as_number, stored_parts
from dmod.arithmetic.rules import Values
from dmod.arithmetic.samples import Sample, at_lucky, samples
from dmod.runtime.errors import InputError, Undecided
from dmod.runtime.resources import checkpoint, report
from dmod.runtime.workdirs import Workdir, digest
from loesersabbah.reduction.integer.bases import BasisOptions, BasisSearch
from loesersabbah.reduction.integer.costs import Costs
from loesersabbah.reduction.integer.lattices import IntegralSum, Lattices, dimension_name, mixed
from loesersabbah.reduction.integer.replay import Replay
from loesersabbah.reduction.integer.seeds import ModularSum, Solver
from loesersabbah.reduction.integer.selection import WIDE_PRIME_LIMIT, DependentBasis, Selection
from loesersabbah.reduction.integer.venues import Venue
from mellin.families.projects import Project, project_parameters

Coefficients: TypeAlias = dict[int, Factored]  # a coefficient under the number of each master

_ModularTable: TypeAlias = list[tuple[int, int, int]]  # a target, a master, and their coefficient

_ATTEMPTS = 4
_HERE = Venue()


class _Candidate(NamedTuple):
    """A table before its check: each target and master with their coefficient, and those at any
    sample. A table at a special point has no value there, so the steps that gave it stand in."""

    entries: list[tuple[int, int, Factored]]
    residues_at: Callable[[Sample], _ModularTable]


class Solved(NamedTuple):
    """A row for each target, and the equations that they came from."""

    rows: list[Coefficients]
    selection: Selection


class IntegerReducer:
    """A project with its `basis`. `values` are for the dimension and for generic indices.

    A number for the dimension is put in last: the result is the value of the generic one there.
    """

    def __init__(self, project: Project, values: Values, options: BasisOptions, seed: int) -> None:
        self.costs = Costs()
        self._dimension = dimension_name(project)
        self._d = as_number(values[self._dimension]) if self._dimension in values else None
        early = {k: v for k, v in values.items() if k != self._dimension or self._d is None}
        self._kinematics = project_parameters(project)
        with self.costs.timed("masters"):
            self.lattices = lattices = Lattices(project, early)
            subject = [(family.quadrics, tops) for family, tops in lattices.project]
            self._samples = samples(lattices.symbols, seed, "reduction", subject, early)
            solver = at_lucky(self._samples, lambda sample: Solver(lattices, sample, "masters"))
            self._search = BasisSearch(solver, options, seed)
            self.basis = self._search.basis(solver)

    def solve(
        self, targets: Sequence[IntegralSum], modulus: int | None = None, venue: Venue = _HERE
    ) -> Solved:
        """Each target in the basis, exact or modulo a prime. This may remove masters from `basis`.

        Raises InputError at a pole, and Undecided if no attempt passes its check.
        """
        for _ in range(_ATTEMPTS):
            try:
                with self.costs.timed("selection"):
                    selection = self.selected(targets)
                found = self._at_one_point(selection, modulus)
                entries, residues_at = found or self._replayed(selection, targets, modulus, venue)
                with self.costs.timed("check"):
                    if not self._passes_check(targets, residues_at):
                        continue
            except UnluckyPrime:
                continue
            rows: list[Coefficients] = [{} for _ in targets]
            for target, master, coefficient in entries:
                if coefficient:
                    rows[target][master] = coefficient
            return Solved(rows, selection)
        raise Undecided(f"{_ATTEMPTS} attempts at the table failed their check; try another seed")

    def selected(self, targets: Sequence[IntegralSum]) -> Selection:
        """The targets' equations, from a new sample. Raises UnluckyPrime at a special one."""
        solver = Solver(self.lattices, next(self._samples), "selecting equations")
        while True:
            try:
                return Selection(solver, self.basis, targets)
            except DependentBasis:
                self.basis = self._search.basis(solver)

    def _at_one_point(self, selection: Selection, prime: int | None) -> _Candidate | None:
        """From one solution, if nothing is symbolic and the equations stay independent."""
        is_symbolic = bool(set(selection.atoms.names) - {self._dimension})
        if prime is None or not 2 < prime < WIDE_PRIME_LIMIT or self._d is None or is_symbolic:
            return None
        report("solving at the point")
        try:
            with self.costs.timed("probes"):
                point = selection.point(prime, {self._dimension: residue(self._d, prime)})
                solution = selection.solved(prime, point)
        except UnluckyPrime:
            return None
        self.costs.probes += 1
        self.costs.equations = len(solution.equations())

        def residues_at(sample: Sample) -> _ModularTable:
            point = selection.point(sample.prime, sample.point)
            return selection.solved(sample.prime, point, solution).entries()

        constant = rings.ring(()).constant
        entries = [(t, m, Factored(constant(value))) for t, m, value in solution.entries()]
        return _Candidate(entries, residues_at)

    def _replayed(
        self,
        selection: Selection,
        targets: Sequence[IntegralSum],
        modulus: int | None,
        venue: Venue,
    ) -> _Candidate:
        with self.costs.timed("recording"):
            replay = Replay(selection, self.costs, venue.cluster)
        with self.costs.timed("reconstruction"):
            outputs = self._reconstructed(selection, replay, venue.workdir)
            d = {} if self._d is None else {self._dimension: self._d}
            for number, value in enumerate(outputs if d or modulus else ()):
                checkpoint()
                try:
                    value = value.at(d)
                    outputs[number] = value if modulus is None else value.modulo(modulus)
                except ZeroDivisionError as factor:
                    text = self._pole_text(replay, targets, number, factor, modulus)
                    raise InputError(text) from None

        def residues_at(sample: Sample) -> _ModularTable:
            if d or modulus:
                point = selection.point(sample.prime, sample.point)
                values = values_at(replay, sample.prime, point, range(replay.size))
            else:
                values = residues(outputs, sample)
            return [(t, m, values[output]) for t, m, output in replay.entries]

        return _Candidate([(t, m, outputs[output]) for t, m, output in replay.entries], residues_at)

    def _reconstructed(
        self, selection: Selection, replay: Replay, workdir: Workdir | None
    ) -> list[Factored]:
        """Exact. The dimension keeps its symbol unless it has a value at which the replay works."""
        strides = dict(zip(selection.atoms.names, selection.atoms.strides))
        sample = next(self._samples)
        stored = workdir and StoredBox(replay, digest(replay.values), workdir)
        box: BlackBox = stored or replay
        if self._d is not None and self._dimension in strides:
            at_d = sample.point | {self._dimension: residue(self._d, sample.prime)}
            if replay.works_at(sample.prime, selection.point(sample.prime, at_d)):
                d = self._d ** strides.pop(self._dimension)
                places = {name: place for place, name in enumerate(strides)}
                box = SlicedBox(box, [places.get(name, d) for name in selection.atoms.names])
        dimensions, _ = mass_dimensions(self.lattices)
        weights = [dimensions.get(name, 0) * stride for name, stride in strides.items()]
        dense = strides.keys() - set(self._kinematics)
        found = reconstructed(box, list(strides), sample.random, weights, dense)
        self.costs.stored_probes += stored.reused if stored else 0
        return inflated(found, strides)

    def _pole_text(
        self,
        replay: Replay,
        targets: Sequence[IntegralSum],
        output: int,
        factor: object,
        modulus: int | None,
    ) -> str:
        target, master = next(entry[:2] for entry in replay.entries if entry[2] == output)
        names = [
            self.lattices.sum_text(each) for each in (targets[target], self.basis.elements[master])
        ]
        where = [] if self._d is None else [f"at {self._dimension} = {self._d}"]
        if modulus is not None:
            where.append(f"modulo {modulus}")
        return (
            f"the coefficient of {names[1]} in {names[0]} has a pole {' '.join(where)}: its"
            f" denominator has the factor {factor}; keep {self._dimension} symbolic, or take"
            " another point"
        )

    def _passes_check(
        self, targets: Sequence[IntegralSum], residues_at: Callable[[Sample], _ModularTable]
    ) -> bool:
        """Whether other equations, at a new prime and point, give each target the same row."""
        sample = next(self._samples)
        rules = [mixed(own, sample.random) for own in self.lattices.rules]
        solver = Solver(self.lattices, sample, "checking", rules)
        report("checking the table")
        differences: list[ModularSum] = list(map(solver.residues, targets))
        elements = list(map(solver.residues, self.basis.elements))
        for target, master, coefficient in residues_at(sample):
            for site, value in elements[master].items():
                differences[target][site] = differences[target].get(site, 0) - value * coefficient
        self.basis.prepare(solver, targets)
        return not self.basis.relations(solver).remainder(solver.random_sum(differences))


def mass_dimensions(lattices: Lattices) -> tuple[dict[str, int], int]:
    """Weights for the parameters under which all masses and scalar products have one degree, and
    all other coefficients none; and that degree. Empty if there are no such weights."""
    context = rings.ring(lattices.symbols)
    scaled: list[tuple[RationalFunction, int]] = []
    for family in lattices.families:
        scaled += [(entry, 1) for row in family.denominators.gram for entry in row]
        for products, constant in family.denominators.quadrics:
            scaled += [(constant, 1), *((coefficient, 0) for coefficient in products.values())]
    rows = {(0,) * (len(lattices.symbols) + 1)}
    for value, degree in scaled:
        top, bottom = (rings.terms(rings.convert(part, context)) for part in stored_parts(value))
        for (above, _), (below, _) in product(top, bottom):
            rows.add((*(a - b for a, b in zip(above, below)), -degree))
    for *weights, degree in scaling_weights(sorted(rows, key=any), len(lattices.symbols) + 1):
        if degree:
            signed = (w if degree > 0 else -w for w in weights)
            return dict(zip(lattices.symbols, signed)), abs(degree)
    return {}, 1
