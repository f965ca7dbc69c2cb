"""Each suite returns its part of docs/performance.md, or None if its peer is missing."""

import shutil

from benchmarks import cases
from benchmarks.counts import assorted, counts
from benchmarks.differential import differential
from benchmarks.ratracer import ratracer
from benchmarks.reductions import reductions, scaling
from benchmarks.timing import Run, dmod, mean_text, table, timed
from benchmarks.toolbox import toolbox
from dmod import Polynomial


def monodromy() -> str:
    """Monodromy on the families that are too large for a Gröbner basis."""
    sunrises = {f"massive {loops}-loop sunrise": f"sunrise-{loops}" for loops in (6, 8, 10)}
    rows = []
    for name, family in (cases.FRONTIER | sunrises).items():
        run = dmod("count", family, "--method monodromy")
        found, each = run.json, run.json["evaluations"] // run.json["masters"]
        rows.append(
            [name, found["masters"], run, round(run.megabytes), each, found["failed_paths"]]
        )
    return table(["Family", "Found", "Seconds", "MB", "Evaluations each", "Failed paths"], rows)


def _singular(f: str, call: str, limit: float) -> Run:
    ring = f"ring r = 0, ({','.join(Polynomial(f).variables)}), dp; poly f = {f};"
    return timed(["Singular", "-q"], f'LIB "dmod.lib"; LIB "bfun.lib"; {ring} {call}; quit;', limit)


def bfunctions() -> str | None:
    """b-functions and annihilators beside Singular, if that is installed."""
    if not shutil.which("Singular"):
        return None
    rows, gains = [], []
    for name, f in cases.B_FUNCTIONS.items():
        # Each of Singular's two routes runs only as long as it could still be the faster.
        first = _singular(f, "bfctAnn(f)", 60)
        peer = min(
            first, _singular(f, "bfct(f)", first.seconds), key=lambda r: (not r.finished, r.seconds)
        )
        ours, ann = (dmod(command, f, "--threads 1") for command in ("bfunction", "ann"))
        gains.append(peer.seconds / ours.seconds)
        theirs = _singular(f, "def A = SannfsBM(f)", 60)
        rows.append(
            [f"`{name}`", peer, ours, f"{gains[-1]:.1f}", round(ours.megabytes), theirs, ann]
        )
    for f in cases.HARD_B_FUNCTIONS:
        ours = dmod("bfunction", f, "--threads 1", limit=30)
        rows.append([f"`{f}`", "", ours, "", round(ours.megabytes), "", ""])
    header = ["Polynomial", "Singular b", "dmod b", "Gain", "MB", "`SannfsBM`", "dmod Ann"]
    return f"{table(header, rows)}\n\nThe gain on the first {len(gains)} is {mean_text(gains)}."


def derham() -> str | None:
    """De Rham cohomology beside Macaulay2, if that is installed."""
    if not shutil.which("M2"):
        return None
    rows = []
    for f in cases.DE_RHAM:
        ring = f"R = QQ[{','.join(Polynomial(f).variables)}];"
        script = f'needsPackage "Dmodules"; {ring} print deRham({f}); exit 0'
        rows.append(
            [f"`{f}`", timed(["M2", "--silent", "--stop", "-q", "-e", script]), dmod("derham", f)]
        )
    return table(["Polynomial", "Macaulay2", "dmod"], rows)


def commands() -> str:
    """Everyday commands, with their start-up."""
    named = {
        "MASSIVE-KITE": cases.MASSIVE_KITE,
        "BANANA": cases.BANANA,
        "DOUBLE-PENTAGON": cases.DOUBLE_PENTAGON,
        "TRIPLE-BOX": cases.TRIPLE_BOX,
        "SPOKE-CUT-8": cases.wheel_cut_at_a_spoke(8),
    }
    rows = []
    for line in [
        "count kite",
        "count wheel-8 --method linear-reduction",
        "count SPOKE-CUT-8 --method linear-reduction",
        "count double-box --method localization",
        "sectors pentabox",
        "count DOUBLE-PENTAGON --symmetries",
        "count TRIPLE-BOX --symmetries",
        "count TRIPLE-BOX",
        "count TRIPLE-BOX --cut 1,2,3,4,5,6,7,8,9,10",
        "symmetries TRIPLE-BOX",
        "relations pentabox",
        "dimshift pentabox --direction raising",
        "dimshift pentabox",
        "relations double-box --source ann1 --set s=3 --set t=5",
        "reduce kite --shift 0,0,1,0,0",
        "reduce kite --shift 0,0,0,0,-1",
        "check kite",
        "check MASSIVE-KITE",
        "check BANANA --question ann1",
        "check double-box",
        "check pentabox --question ann1-completed",
    ]:
        command, source, *flags = line.split()
        runs = [dmod(command, named.get(source, source), " ".join(flags))]
        while runs[0].seconds < 1 and len(runs) < 5:
            runs.append(dmod(command, named.get(source, source), " ".join(flags)))
        run = sorted(runs)[len(runs) // 2]
        rows.append([f"`dmod {line}`", run, round(run.megabytes)])
    return table(["Command", "Seconds", "MB"], rows)


_SUITES = (
    counts,
    assorted,
    monodromy,
    reductions,
    scaling,
    ratracer,
    differential,
    bfunctions,
    toolbox,
    derham,
    commands,
)
SUITES = {suite.__name__: suite for suite in _SUITES}
