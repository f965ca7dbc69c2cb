"""The files of a reduction in Kira's formats, as far as they are known before the job."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from dmod.runtime.errors import InputError, quoted
from loesersabbah.cli.destinations import Destination, checked
from mellin.formats.kira_jobs import EXPORTS, IntegralFile, Job
from mellin.formats.tables import kira_name


def checked_kira_files(
    folder: Path, families: Iterable[str | None], job: Job | None, kind: str, force: bool
) -> list[Destination]:
    """Return the destination of each file that the table of these families may have. Raises
    InputError or WriteError if one cannot be written. `kind` is the export if the job has none."""
    if (results := folder / "results").exists() and not force:
        raise InputError(f"{quoted(results, 200)} exists; --force replaces it")
    paths = {
        results / family / name
        for family in map(kira_name, families)
        for name in _file_names(family, job, kind)
    }
    return [checked(path, force=force, make_folders=True) for path in sorted(paths)]


def kira_destination(path: Path, known: Iterable[Destination], force: bool) -> Destination:
    """Return the destination that was checked for a path. A family can also come into the table
    during the job, through a master. Its files are tried only when they are written."""
    for destination in known:
        if destination.path == path:
            return destination
    return Destination(path, Path(os.path.realpath(path)), may_replace=force)


def _file_names(family: str, job: Job | None, kind: str) -> Iterator[str]:
    yield "masters"
    if job is None or not job.exports:
        yield f"kira_{family}.{EXPORTS[kind][1]}"
        return
    for export in job.exports:
        name = export.target.path.name if isinstance(export.target, IntegralFile) else family
        yield f"kira_{name}.{EXPORTS[export.kind][1]}"
