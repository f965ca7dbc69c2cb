"""Differential equations and Picard-Fuchs operators."""

from benchmarks.reduction_cases import CROSSED, DOUBLE_BOX, ONE_MASS_DOUBLE_BOX, PENTABOX
from benchmarks.timing import dmod, table

_LINE = "--set s12=3+x --set s23=5-2*x --set s34=7+3*x --set s45=x-11 --set s15=2+5*x"
_UNIT_MASSES = " ".join(f"--set m{i}sq=1" for i in range(1, 6))


def differential() -> str:
    """Whole processes on one thread."""
    rows = []
    for name, family, flags in [
        ("double box", DOUBLE_BOX, ""),
        ("crossed double box", CROSSED, ""),
        ("one-mass double box", ONE_MASS_DOUBLE_BOX, ""),
        ("pentabox on a line", PENTABOX, _LINE),
    ]:
        run = dmod("diffeq", family, f"{flags} --threads 1")
        rows.append([f"`diffeq`, {name}", len(run.json["basis"]), run, round(run.megabytes)])
    run = dmod("picard-fuchs", "sunrise-4", f"{_UNIT_MASSES} --threads 1")
    order = len(run.json["coefficients"]) - 1
    rows.append(["`picard-fuchs`, four-loop banana of one mass", order, run, round(run.megabytes)])
    return table(["Question", "Masters", "Seconds", "MB"], rows)
