"""Counts of masters beside msolve."""

import os
import shutil
import tempfile
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import cases
from benchmarks.timing import DOCS, Run, dmod, fastest, gain_text, mean_text, table, timed
from loesersabbah.counting.critical_points import likelihood_system
from mellin import Family
from mellin.families.integrands import image_of, integrand_samples
from mellin.family import definition_of

CUT_OFF = 20


class _Row(NamedTuple):
    masters: int
    peer: Run
    two_cores: Run
    one_core: Run
    monodromy: Run


def _by_msolve(family: Family, msolve: str) -> Run:
    """On the plain parametric system."""
    integrand = definition_of(family).integrand
    sample = next(integrand_samples(integrand, 0, "benchmark"))
    system = likelihood_system([image_of(integrand, sample)], sample)
    names = system[0].context().names()
    with tempfile.TemporaryDirectory() as folder:
        equations = ",\n".join(str(equation).replace(" ", "") for equation in system)
        Path(folder, "in").write_text(f"{','.join(names)}\n{sample.prime}\n{equations}\n")
        files = ["-f", f"{folder}/in", "-o", f"{folder}/out"]
        return timed([msolve, "-g", "1", "-l", "44", "-t", "1", *files], limit=CUT_OFF)


def _measured(families: Mapping[str, tuple[Family, int]]) -> dict[str, _Row] | None:
    if not (msolve := os.environ.get("MSOLVE") or shutil.which("msolve")):
        return None
    rows = {}
    for name, (family, masters) in families.items():
        ours = (partial(dmod, "count", family, f"--threads {n}") for n in (2, 1))
        peer, two, one = fastest(partial(_by_msolve, family, msolve), *ours)
        numeric = dmod("count", family, "--method monodromy")
        assert all(run.json["masters"] == masters for run in (two, one, numeric))
        assert "lower-bound" not in (two.json["certainty"], one.json["certainty"])
        rows[name] = _Row(masters, peer, two, one, numeric)
    return rows


def _text(rows: Mapping[str, _Row]) -> str:
    header = ["Family", "Masters", "msolve", "2 cores", "Gain", "1 core", "Gain", "Monodromy"]
    lines = []
    for name, (masters, peer, two, one, numeric) in rows.items():
        lines.append(
            [name, masters, peer, two, gain_text(peer, two), one, gain_text(peer, one), numeric]
        )
    finished = [row for row in rows.values() if row.peer.finished]
    two_cores = mean_text([row.peer.seconds / row.two_cores.seconds for row in finished])
    one_core = mean_text([row.peer.seconds / row.one_core.seconds for row in finished])
    summary = (
        f"On the {len(finished)} rows that msolve finishes, two cores gain {two_cores}."
        f" One core gains {one_core}."
    )
    return f"{table(header, lines)}\n\n{summary}"


def counts() -> str | None:
    """Large counts beside msolve, if that is installed."""
    if (rows := _measured(cases.COUNTS)) is None:
        return None
    _plot(list(rows.values()))
    return _text(rows)


def assorted() -> str | None:
    """Counts that take msolve seconds, if that is installed."""
    rows = _measured(cases.ASSORTED)
    return rows and _text(rows)


def _plot(rows: list[_Row]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.5, 3.8), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="masters", ylabel="seconds")
    masters, peers, ours, _, numeric = zip(*rows)
    series = (peers, "msolve", "s"), (ours, "dmod count", "o"), (numeric, "with monodromy", "^")
    for runs, label, marker in series:
        axes.scatter(masters, [run.seconds for run in runs], label=label, marker=marker)
    axes.axhline(CUT_OFF, color="grey", linestyle=":", label="cut-off")
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(DOCS / "counts.png", dpi=110)
