"""Reduction at integer indices, and its result: a table of integrals in masters."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from dmod.arithmetic.factored import Factored
from dmod.arithmetic.primes import DEFAULT_SEED
from dmod.arithmetic.rational import ONE, RationalFunction, as_number, rational, total
from dmod.arithmetic.rules import Values
from dmod.runtime.errors import InputError, quoted, suggestion
from dmod.runtime.results import Certainty, Result
from loesersabbah.reduction.integer.bases import BasisOptions
from loesersabbah.reduction.integer.checking import Coefficients
from loesersabbah.reduction.integer.lattices import Site, dimension_name
from loesersabbah.reduction.integer.masters import (
    Integral,
    MasterIntegrals,
    basis_options,
    described,
    integral_data,
    public_integral,
)
from loesersabbah.reduction.integer.reducer import IntegerReducer
from loesersabbah.reduction.integer.requests import (
    Locator,
    checked_modulus,
    in_play,
    read_integrals,
    with_values,
)
from loesersabbah.reduction.integer.selection import Selection
from loesersabbah.reduction.integer.venues import RunOptions, opened_venue
from mellin.families.integrals import NamedIntegral, read_indices
from mellin.families.marks import sector_of
from mellin.families.projects import Project, project_calls
from mellin.family import Family, project_of
from mellin.formats.integral_lists import read_integral
from mellin.formats.kira_jobs import EXPORTS
from mellin.formats.kira_results import equations_vocabulary
from mellin.formats.tables import (
    WRITERS,
    PlainTable,
    TableRow,
    format_notes,
    write_system,
)
from mellin.relations.sums import Sum

TABLE_FORMATS = ("json", *WRITERS)


class KiraFile(NamedTuple):
    """One of Kira's exports: the file `results/family/kira_name`, with these integrals."""

    kind: str
    family: str
    name: str
    integrals: Sequence[NamedIntegral]


@dataclass(frozen=True, eq=False, repr=False)
class ReductionTable(Result, Mapping[Integral, dict[Integral, RationalFunction]]):
    """A mapping from each integral that was asked for to its masters with their coefficients.

    An integral is a tuple of indices, or with several families a pair of a name and indices. With a
    `modulus`, the numbers in the coefficients are residues.

    >>> from loesersabbah import reduce_integrals
    >>> table = reduce_integrals("bubble", [(2, 1), (1, 0)])
    >>> table[2, 1], table[1, 0]
    ({(1, 1): RationalFunction('(d - 3)/s')}, {})
    >>> table.reduce({(2, 1): "s", (1, 1): 3})
    {(1, 1): RationalFunction('d')}
    """

    masters: MasterIntegrals
    dimension: str
    modulus: int | None
    notes: tuple[str, ...]
    _project: Project
    _values: Values
    _reducer: IntegerReducer
    _selection: Selection
    _asked: Mapping[Site, Site]  # as the user wrote each, and with all its indices
    _rows: Mapping[Site, Coefficients]
    _exports: Sequence[KiraFile] = field(default=())

    @property
    def basis(self) -> tuple[Integral, ...]:
        return self.masters.basis

    @property
    def certainty(self) -> Certainty:
        return self.masters.certainty

    @property
    def costs(self) -> dict[str, Any]:
        """The `seconds` of each stage, the selected `equations`, the `products` in one probe, and
        the `probes` that were computed and `stored_probes` that the work folder had."""
        return self._reducer.costs.to_dict()

    @cached_property
    def _locator(self) -> Locator:
        return Locator(self._project)

    @cached_property
    def _master_sites(self) -> list[Site]:
        return [site for (site,) in self._reducer.basis.elements]

    def __iter__(self) -> Iterator[Integral]:
        return (public_integral(self._project, site) for site in self._asked)

    def __len__(self) -> int:
        return len(self._asked)

    def __getitem__(self, integral: object) -> dict[Integral, RationalFunction]:
        try:
            row = self._rows[self._locator.site(read_integral(integral))]
        except (InputError, KeyError):
            raise KeyError(integral) from None
        return {self.basis[master]: coefficient.expanded() for master, coefficient in row.items()}

    def reduce(
        self, terms: Mapping[Any, object] | Iterable[Sequence[Any]]
    ) -> dict[Integral, RationalFunction]:
        """A sum of integrals in the masters. It is a mapping from integrals to their coefficients,
        a list of such pairs, or a `Sum` at integer indices. The table's values apply to it.

        Raises InputError for an integral that is neither in the table, nor a master, nor zero.
        """
        if isinstance(terms, Sum):
            seed = read_indices(terms.indices)
            terms = [(tuple(n + k for n, k in zip(seed, shift)), c) for shift, c in terms]
        summands: dict[int, list[RationalFunction]] = {}
        for integral, given in terms.items() if isinstance(terms, Mapping) else terms:
            factor = rational(given).substitute(self._values)
            for master, coefficient in self._row(read_integral(integral)).items():
                summands.setdefault(master, []).append(factor * coefficient.expanded())
        sums = {
            self.basis[master]: self._reduced(total(summands[master]))
            for master in sorted(summands)
        }
        return {master: value for master, value in sums.items() if value}

    def _row(self, integral: NamedIntegral) -> Coefficients:
        site = self._locator.site(integral)
        if site in self._rows:
            return self._rows[site]
        if site in self._master_sites:
            return {self._master_sites.index(site): Factored.of(ONE)}
        if self._reducer.lattices.is_zero(site):
            return {}
        raise InputError(f"{self._reducer.lattices.text(site)} is not in the table")

    def _reduced(self, value: RationalFunction) -> RationalFunction:
        if self.modulus is None:
            return value
        try:
            return Factored.of(value).modulo(self.modulus).expanded()
        except ZeroDivisionError:
            raise InputError(f"{quoted(value)} has a pole modulo {self.modulus}") from None

    def _named(self, site: Site) -> NamedIntegral:
        number, indices = site
        return NamedIntegral(self._project[number].family.name, indices)

    def _plain(self, asked: Mapping[Site, Site]) -> PlainTable:
        masters = list(map(self._named, self._master_sites))
        rows = []
        for written, site in asked.items():
            terms = [(masters[master], c) for master, c in self._rows[site].items()]
            rows.append(TableRow(self._named(written), terms))
        families = [family.name for family, _ in self._project]
        return PlainTable(
            rows, families, self._reducer.lattices.symbols, self.notes, project_calls(self._project)
        )

    def format(self, language: str = "text") -> str:
        """As text, json, latex, mathematica or form, or as Kira's kira2math, kira2form or kira2file
        write it: kira, kira-form or kira-equations."""
        _check_language(language)
        if language == "json":
            return json.dumps(self.to_dict())
        return WRITERS[language](self._plain(self._asked))

    def format_notes(self, language: str) -> tuple[str, ...]:
        """The `notes`, and those on the names that a format changes. Kira's formats have no place
        for either."""
        _check_language(language)
        return (*self.notes, *format_notes(self._plain({}), language))

    def to_kira(self, kind: str = "kira2math") -> dict[str, str]:
        """The texts of Kira's result files by their paths: each family's `masters`, and the exports
        of the job. Without any, there is one export of this `kind` for each family."""
        if kind not in EXPORTS:
            raise InputError(f"unknown export {quoted(kind)}{suggestion(kind, EXPORTS)}")
        files = {}
        defaults = []
        heads = equations_vocabulary(self._plain({})).heads
        for number, (family, _) in enumerate(self._project):
            name = heads[family.name]
            own = [self._named(site) for site in self._asked if site[0] == number]
            defaults.append(KiraFile(kind, name, name, own))
            files[f"results/{name}/masters"] = self._masters_text(number, heads)
        for export in self._exports or defaults:
            language, suffix = EXPORTS[export.kind]
            sites = map(self._locator.site, export.integrals)
            text = WRITERS[language](self._plain({site: site for site in sites}))
            files[f"results/{export.family}/kira_{export.name}.{suffix}"] = text + "\n"
        return files

    def _masters_text(self, number: int, heads: Mapping[str | None, str]) -> str:
        """A family's own masters, and those of others that its integrals need."""
        needed = {m for site, row in self._rows.items() if site[0] == number for m in row}
        lines = []
        for master, site in enumerate(self._master_sites):
            if site[0] == number or master in needed:
                name, indices = self._named(site)
                lines.append(
                    f"{heads[name]}[{','.join(map(str, indices))}] # {sector_of(indices)}\n"
                )
        return "".join(lines)

    def equations(self) -> str:
        """The equations that the table follows from, in Kira's format for user-defined systems. The
        dimension is symbolic in them."""
        equations = (
            [(self._named(site), c) for site, c in each.items()]
            for each in self._selection.equations()
        )
        return write_system(self._plain({}), equations)

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `dmod reduce`."""
        masters = [integral_data(master, "master") for master in self.basis]
        rows = []
        for written, site in self._asked.items():
            terms = [masters[m] | {"coefficient": c.text()} for m, c in self._rows[site].items()]
            rows.append(
                integral_data(public_integral(self._project, written), "integral")
                | {"terms": terms}
            )
        own = {"dimension": self.dimension, "modulus": self.modulus, "notes": list(self.notes)}
        return self.masters.to_dict() | own | {"table": rows}

    def __str__(self) -> str:
        return self.format()

    def __repr__(self) -> str:
        return f"<ReductionTable: {len(self)} integrals in {len(self.basis)} masters>"


def _check_language(language: str) -> None:
    if language not in TABLE_FORMATS:
        raise InputError(f"unknown format {quoted(language)}{suggestion(language, TABLE_FORMATS)}")


def reduce_integrals(
    family: Family | object,
    integrals: Iterable[object],
    *,
    symmetries: bool = True,
    prefer: str = "numerators",
    preferred: Iterable[object] = (),
    values: Mapping[str, object] | None = None,
    modulus: int | None = None,
    seed: int = DEFAULT_SEED,
    workdir: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
) -> ReductionTable:
    """Integrals at integer indices in the basis of `master_integrals`, by Laporta's method.

    An integral is its indices, a pair of its family's name and its indices, or text such as
    "box[1,1,-2,0]". The result is exact in d and the kinematics, unless `values` fix these or there
    is a `modulus`. It has been checked at a new point and prime against other equations.

    The folder `workdir` keeps finished probes, and the same call resumes from them. With the
    address of a dask `scheduler`, its workers compute them.

    Raises InputError for a wrong number of indices, a positive index on a numerator, values on a
    pole, dependent preferred masters, and a folder or a cluster that cannot be used. Raises
    Undecided if an integral does not reduce.

    >>> from loesersabbah import reduce_integrals
    >>> print(reduce_integrals("kite", [(1, 1, 1, 1, 1)], values={"d": "4 - 2*e"}))
    # 2 master integrals, with symmetries (probable, seed 0)
    # at d = -2*e + 4
    I(1,1,1,1,1) = 2*(3*e - 2)*(3*e - 1)/e^2*I(1,0,1,0,1) - (2*e - 1)/e*I(1,1,1,1,0)
    """
    wanted = read_integrals(integrals, "integrals")
    chosen = read_integrals(preferred, "preferred")
    project, late = with_values(project_of(family), values or {})
    project = in_play(project, [*wanted, *chosen])
    options = basis_options(project, symmetries, prefer, chosen)
    return table_of(project, wanted, options, late, RunOptions(modulus, seed, workdir, scheduler))


def table_of(
    project: Project,
    integrals: Sequence[NamedIntegral],
    options: BasisOptions,
    values: Values,
    run: RunOptions,
    exports: Sequence[KiraFile] = (),
    notes: Sequence[str] = (),
) -> ReductionTable:
    """`reduce_integrals` once the families in play are settled and have their own values."""
    modulus = checked_modulus(run.modulus)
    locator = Locator(project)
    asked = {}
    for integral in integrals:
        number, _ = site = locator.site(integral)
        asked[number, integral.indices] = site
    sites = list(dict.fromkeys(asked.values()))
    with opened_venue(project, sites, options, values, run) as venue:
        reducer = IntegerReducer(project, values, options, run.seed)
        targets = [site for site in sites if not reducer.lattices.is_zero(site)]
        rows, selection = reducer.solve([{site: ONE} for site in targets], modulus, venue)
    masters = described(project, reducer, options, run.seed)
    fixed = {name: value for family, _ in project for name, value in family.fixed} | dict(values)
    own_notes = _value_notes(fixed, dimension_name(project), modulus)
    return ReductionTable(
        masters,
        dimension_name(project),
        modulus,
        (masters.summary(), *masters.notes, *notes, *own_notes),
        project,
        fixed,
        reducer,
        selection,
        asked,
        dict.fromkeys(asked.values(), {}) | dict(zip(targets, rows)),
        exports,
    )


def _value_notes(fixed: Values, dimension: str, modulus: int | None) -> list[str]:
    notes = []
    if fixed:
        notes.append("at " + ", ".join(f"{name} = {value}" for name, value in fixed.items()))
    if modulus is not None:
        notes.append(f"modulo {modulus}")
    elif dimension in fixed and as_number(fixed[dimension]) is not None:
        notes.append(
            f"these are the coefficients' values; where a master has a pole at this {dimension},"
            " expand in it instead"
        )
    return notes
