"""Whole reductions: their stages, and how they grow with threads and targets."""

import json
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from benchmarks.reduction_cases import CASES, PROBE_BOUND, REGION, easy_targets
from benchmarks.timing import Run, dmod, fastest, mean_text, table
from mellin import Family


def reduced(family: Family, targets: Sequence[Sequence[int]], flags: str = "--threads 1") -> Run:
    """One whole process, with its costs in its output."""
    with tempfile.TemporaryDirectory() as folder:
        (listed := Path(folder, "targets")).write_text(json.dumps(targets))
        return dmod("reduce", family, f"--integrals {listed} --costs {flags}")


def reductions() -> str:
    """Each stage on one thread, and FIRE's stated times."""
    rows, gains = [], []
    for case in CASES:
        targets = case.targets()
        (run,) = fastest(partial(reduced, case.family, targets, f"--threads 1 {case.flags}"))
        found = run.json
        assert len(found["basis"]) == case.masters
        stages = found["costs"]["seconds"]
        times = [f"{s:.2f}" for s in (*stages.values(), run.seconds - sum(stages.values()))]
        sizes = [found["costs"]["equations"], found["costs"]["probes"], round(run.megabytes)]
        rows.append([f"{case.name}, {case.rank}", *times, run, case.fire, *sizes])
        if case.fire and not case.fire.startswith(">"):
            gains.append(float(case.fire) / run.seconds)
    header = ["Family, rank", *map(str.capitalize, stages), "Rest", "Total", "FIRE"]
    text = table([*header, "Equations", "Points", "MB"], rows)
    return f"{text}\n\nOn the {len(gains)} rows that FIRE finishes, the gain is {mean_text(gains)}."


def scaling() -> str:
    """Ten times the targets, and two threads."""
    large = partial(reduced, PROBE_BOUND.family, PROBE_BOUND.targets())
    name = f"{PROBE_BOUND.name}, rank {PROBE_BOUND.rank}"
    jobs = {f"{n} easy targets": partial(reduced, REGION, easy_targets(n)) for n in (500, 5000)}
    jobs |= {f"{name}, one thread": large, f"{name}, two threads": partial(large, "--threads 2")}
    runs = fastest(*jobs.values(), repeats=2, patience=60)
    rows = []
    for label, run in zip(jobs, runs):
        costs = run.json["costs"]
        probes = f"{costs['seconds']['probes']:.2f}"
        rows.append([label, run, probes, costs["probes"], costs["products"], round(run.megabytes)])
    *_, one, two = runs
    of_probes = one.json["costs"]["seconds"]["probes"] / two.json["costs"]["seconds"]["probes"]
    summary = (
        f"Two threads gain {one.seconds / two.seconds:.2f}x on the whole job,"
        f" and {of_probes:.2f}x on its probes."
    )
    header = ["Job", "Total", "Probes", "Points", "Products", "MB"]
    return f"{table(header, rows)}\n\n{summary}"
