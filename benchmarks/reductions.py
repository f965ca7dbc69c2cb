"""Whole reductions: their stages, and how they grow with threads and targets."""

import json
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from benchmarks.reduction_cases import CASES, PROBE_BOUND, REGION, TOPO4, easy_targets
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
    """Ten times the targets; and two threads, a work folder and a cluster of two workers."""
    easy = {f"{n} easy targets": partial(reduced, REGION, easy_targets(n)) for n in (500, 5000)}
    runs = dict(zip(easy, fastest(*easy.values())))
    large = partial(reduced, TOPO4, PROBE_BOUND)
    both = fastest(large, partial(large, "--threads 2"), repeats=2, patience=60)
    runs |= dict(zip(("topo4, one thread", "two threads"), both))
    # Imported only now, since a child starts from this process's memory.
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        tempfile.TemporaryDirectory() as folder,
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
    ):
        flags = f"--threads 1 --workdir {folder} --scheduler {cluster.scheduler_address}"
        runs["two workers and a folder"] = large(flags)
        runs["again from that folder"] = large(f"--threads 1 --workdir {folder}")
        stored = sum(path.stat().st_size for path in Path(folder).rglob("*")) / 2**20
    rows = []
    for label, run in runs.items():
        costs = run.json["costs"]
        stages = (f"{costs['seconds'][stage]:.2f}" for stage in ("probes", "reconstruction"))
        rows.append([label, run, *stages, costs["probes"], costs["products"], round(run.megabytes)])
    gain = runs["topo4, one thread"].seconds / runs["two threads"].seconds
    header = ["Job", "Total", "Probes", "Reconstruction", "Points", "Products", "MB"]
    return (
        f"{table(header, rows)}\n\nTwo threads gain {gain:.2f}x. The folder holds {stored:.0f} MB."
    )
