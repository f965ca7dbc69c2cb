"""Running a Kira job: its ranges as lists of integrals, and its files as exports of one table."""

import os
from collections.abc import Iterator, Mapping, Sequence
from math import comb
from pathlib import Path

from dmod.arithmetic.primes import DEFAULT_SEED
from dmod.rings import multi_indices
from dmod.runtime.errors import InputError, OutOfMemory, located
from dmod.runtime.resources import memory_limit
from loesersabbah.reduction.integer.lattices import (
    IntegralSum,
    dimension_name,
    index_offsets,
    summed,
)
from loesersabbah.reduction.integer.masters import basis_options
from loesersabbah.reduction.integer.requests import Locator, family_number, in_play, with_values
from loesersabbah.reduction.integer.tables import KiraFile, ReductionTable, table_of
from loesersabbah.reduction.integer.venues import RunOptions
from mellin.families.definitions import spanning, with_marks
from mellin.families.integrals import MAX_INDEX, NamedIntegral
from mellin.families.marks import places_of
from mellin.families.projects import Project, Topology, project_parameters, topology
from mellin.families.values import at_values
from mellin.formats.integral_lists import (
    read_equation_file,
    read_integral_file,
    read_preferred_file,
)
from mellin.formats.kira_jobs import IntegralFile, IntegralRange, Job, project_folder, read_job
from mellin.formats.sources import load_project
from mellin.formats.tables import kira_name
from mellin.symmetries.classes import sector_polynomials

_LEAST_BYTES = 2000  # per target


def reduce_job(
    project: str | os.PathLike[str],
    job: str | os.PathLike[str] = "jobs.yaml",
    *,
    symmetries: bool = True,
    prefer: str = "numerators",
    values: Mapping[str, object] | None = None,
    modulus: int | None = None,
    seed: int = DEFAULT_SEED,
    workdir: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
) -> ReductionTable:
    """The table that a Kira job asks for; see `reduce_integrals`. The job file is looked for in the
    project's folder too. The table's `to_kira` gives the files of the job's exports.

    >>> import pathlib, tempfile
    >>> from loesersabbah import reduce_job
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "jobs.yaml")
    ...     _ = file.write_text("jobs: [{reduce_sectors: {reduce: [{r: 3, s: 0}]}}]")
    ...     list(reduce_job("bubble", file))
    [(1, 1), (2, 1), (1, 2)]
    """
    asked = find_job(project, job)
    families = load_project(project, keep_scale=asked.restores_scale)
    run = RunOptions(modulus, seed, workdir, scheduler)
    return run_job(families, asked, symmetries, prefer, (), values or {}, run)


def find_job(source: str | os.PathLike[str], job: str | os.PathLike[str]) -> Job:
    """The job at this path, or else at this path within the project."""
    folder = project_folder(source)
    is_inside = folder is not None and os.path.isfile(folder / job)
    is_own = os.fspath(job) == "jobs.yaml" or not os.path.exists(job)
    return read_job(folder / job if folder and is_inside and is_own else Path(job), folder)


def run_job(
    project: Project,
    job: Job,
    symmetries: bool,
    prefer: str,
    preferred: Sequence[NamedIntegral],
    values: Mapping[str, object],
    run: RunOptions,
) -> ReductionTable:
    """`preferred` masters, if there are any, replace the job's own."""
    project, late = with_values(_with_job_sectors(project, job), values)
    lists = {target: _integrals(project, target) for target in job.targets}
    wanted = [integral for own in lists.values() for integral in own]
    chosen = list(preferred) or [
        each for path in job.preferred for each in read_preferred_file(path)
    ]
    relations = [each for path in job.extra_relations for each in read_equation_file(path)]
    mentioned = [integral for equation in relations for integral, _ in equation]
    project = in_play(project, [*wanted, *chosen, *mentioned])

    locator = Locator(project)
    fixed = {name: value for family, _ in project for name, value in family.fixed}
    known = {
        dimension_name(project),
        *index_offsets(project).values(),
        *project_parameters(project),
    }
    extra: list[IntegralSum] = []
    for equation in relations:
        extra.append(summed((locator.site(each), at_values(c, fixed)) for each, c in equation))
        if unknown := {name for c in extra[-1].values() for name in c.symbols} - known:
            raise InputError(f"extra_relations: {min(unknown)} is no symbol of the families")
    options = basis_options(project, symmetries, prefer, chosen, extra)
    exports = list(_exports(project, job, lists))
    return table_of(project, wanted, options, late, run, exports, job.notes)


def _with_job_sectors(project: Project, job: Job) -> Project:
    """The sectors that the job's ranges name become the top sectors, and its zero sectors marks."""
    tops: dict[int, list[int]] = {}
    for each in [*job.seeds, *(each for each in job.targets if isinstance(each, IntegralRange))]:
        for number in _families(project, each):
            if each.sectors or project[number].family.has_stated_sector:
                tops.setdefault(number, []).extend(each.sectors or project[number].tops)
    changed = []
    for number, (family, own) in enumerate(project):
        zero = [
            sector for name, sector in job.zero_sectors if family_number(project, name) == number
        ]
        marks = family.marks._replace(zero_sectors=(*family.marks.zero_sectors, *zero))
        with located(f"the job's sectors for {kira_name(family.name)}"):
            family = with_marks(family, marks)
            if number in tops:
                # Without a list of seeds, the job only picks from what the config states.
                stated = own if family.has_stated_sector and not job.seeds else ()
                family, own = topology(family, [*stated, *tops[number]])
        changed.append(Topology(family, own))
    return tuple(changed)


def _families(project: Project, each: IntegralRange) -> list[int]:
    return [family_number(project, name) for name in each.families] or list(range(len(project)))


def _integrals(project: Project, target: IntegralRange | IntegralFile) -> list[NamedIntegral]:
    if isinstance(target, IntegralFile):
        listed = read_integral_file(target.path)
        return [NamedIntegral(name or target.family, indices) for name, indices in listed]
    integrals: list[NamedIntegral] = []
    for number in _families(project, target):
        family, tops = project[number]
        chosen = topology(spanning(family), target.sectors or tops)
        (polynomials,) = sector_polynomials((chosen,))
        live = polynomials.live_sectors(chosen.tops, family.marks.required)
        sectors = list(filter(family.marks.allows, live))
        _refuse_too_many(target, sectors, chosen.family.size)
        for sector in sectors:
            integrals += _in_sector(chosen, sector, target)
    return integrals


def _most_dots(target: IntegralRange, sector: int) -> int:
    bounds = [] if target.dots is None else [target.dots]
    if target.positive is not None:
        bounds.append(target.positive - sector.bit_count())
    return min(bounds)


def _refuse_too_many(target: IntegralRange, sectors: Sequence[int], size: int) -> None:
    count = 0
    for sector in sectors:
        lines, dots = sector.bit_count(), _most_dots(target, sector)
        if max(dots + 1, target.rank) > MAX_INDEX:
            raise InputError(f"a range of the job has an index past {MAX_INDEX}")
        if dots >= 0:
            count += comb(dots + lines, lines) * comb(target.rank + size - lines, target.rank)
    if count * _LEAST_BYTES > memory_limit():
        raise OutOfMemory(f"out of memory: a range of the job has {count} integrals")


def _in_sector(own: Topology, sector: int, target: IntegralRange) -> Iterator[NamedIntegral]:
    family = own.family
    below = places_of(sector)
    above = [place for place in range(family.size) if place not in below]
    powers = list(multi_indices(len(above), range(target.rank + 1)))
    for dots in multi_indices(len(below), range(_most_dots(target, sector) + 1)):
        for power in powers:
            indices = {i: n + 1 for i, n in zip(below, dots)} | {
                i: -n for i, n in zip(above, power)
            }
            yield NamedIntegral(family.name, tuple(indices[i] for i in range(family.size)))


def _exports(
    project: Project, job: Job, lists: Mapping[IntegralRange | IntegralFile, list[NamedIntegral]]
) -> Iterator[KiraFile]:
    """A file for each list, and one for all ranges of a family. A list that names no family goes
    to each of its integrals' families."""
    files: dict[tuple[str, str, str], list[NamedIntegral]] = {}
    for kind, target in job.exports:
        for integral in lists[target]:
            owner = target.family if isinstance(target, IntegralFile) else None
            family = kira_name(
                owner or project[family_number(project, integral.family)].family.name
            )
            name = target.path.name if isinstance(target, IntegralFile) else family
            files.setdefault((kind, family, name), []).append(integral)
    return (KiraFile(*key, integrals) for key, integrals in files.items())
