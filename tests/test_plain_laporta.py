"""The plain Laporta solver on known results, so that it can be trusted as a judge."""

import ast
import json
from pathlib import Path

import plain_laporta
import pytest
import sympy
from flint import fmpq
from plain_laporta import generator, solver
from plain_laporta.elimination import residue
from plain_laporta.family import Family
from plain_laporta.reading import evaluate
from plain_laporta.sectors import Sectors
from plain_laporta.solver import Solution
from sympy.parsing.sympy_parser import convert_xor, parse_expr, standard_transformations


def family(loops, externals, denominators, kinematics, numerators="", **marks):
    data = {
        "loop_momenta": list(loops),
        "external_momenta": list(externals),
        "denominators": denominators.split(", "),
        "numerators": numerators.split(", ") if numerators else [],
        "kinematics": dict(rule.split(" = ") for rule in kinematics.split(", ") if rule),
    }
    return Family(data | marks)


def vertex(**marks):
    """Its top sector has a second master, although its top-level count is 1."""
    lines = "m - k^2, m - (k+p)^2, M - (k+l)^2, m - (l+q)^2, m - l^2"
    return family("kl", "pq", lines, "p^2 = 0, q^2 = 0, p*q = s/2", "k*q, l*p", **marks)


def vertex_at_its_mass():
    lines = "m - (k-l)^2, m - (k+p)^2, -l^2, -(k-q)^2, m - (l+p)^2"
    return family("kl", "pq", lines, "p^2 = 0, q^2 = 0, (p+q)^2 = m", "k*q, l*q")


def sunrise(a, b, c, **marks):
    lines = f"k^2 - {a}, l^2 - {b}, (k+l+p)^2 - {c}"
    return family("kl", "p", lines, "p^2 = s", "k*p, l*p", **marks)


KITE = family("kl", "p", "k^2, (k+p)^2, l^2, (l+p)^2, (k-l)^2", "p^2 = s")
BOX = family(
    "k",
    "pqr",
    "k^2, (k+p)^2, (k+p+q)^2, (k+p+q+r)^2",
    "p^2 = 0, q^2 = 0, r^2 = 0, (p+q+r)^2 = 0, (p+q)^2 = s, (q+r)^2 = t",
)


@pytest.mark.parametrize(
    "example, with_symmetries, size",
    [
        (KITE, False, 3),
        (KITE, True, 2),
        (BOX, True, 3),
        (sunrise("a", "b", "c"), True, 7),
        (sunrise("a", "b", "c", cuts=[1, 2, 3]), True, 4),
        (sunrise("a", "a", "a"), True, 3),
        (sunrise("a", "a", "a", cuts=[1, 2, 3]), True, 2),
        (family("kl", "", "k^2 - m, l^2 - m, (k+l)^2 - m", ""), True, 2),
        (vertex(cuts=[1, 2, 3, 4, 5]), True, 2),
        pytest.param(vertex(), False, 13, marks=pytest.mark.slow),
        pytest.param(vertex(), True, 10, marks=pytest.mark.slow),
        pytest.param(vertex_at_its_mass(), True, 9, marks=pytest.mark.slow),
    ],
)
def test_known_sizes(example, with_symmetries, size):
    solution = Solution(example, 4, with_symmetries)
    assert (solution.size, solution.is_settled) == (size, True)


def test_a_size_has_not_settled_while_a_master_lies_at_the_edge():
    assert not Solution(sunrise("a", "b", "c"), 2).is_settled


def holds(example, *terms):
    """Whether the pairs (coefficient, integral) add up to zero."""
    row = [(residue(evaluate(text, example.point, fmpq)), integral) for text, integral in terms]
    return not Solution(example, 4).reduce(row)


def test_the_tadpole_follows_its_gamma_functions():
    tadpole = family("k", "", "m - k^2", "")
    assert holds(tadpole, ("-1", (2,)), ("(1 - d/2)/m", (1,)))
    assert not holds(tadpole, ("1", (2,)), ("(1 - d/2)/m", (1,)))
    generic = family("k", "", "m - k^2", "", generic_lines=[1])
    assert holds(generic, ("-1", (1,)), ("(b0 - d/2)/(b0*m)", (0,)))


def test_a_scaled_line_has_a_scaled_mass():
    same, other = (family("k", "p", f"2*k^2 - m, {x} - (k+p)^2", "p^2 = s") for x in ("m/2", "m"))
    assert holds(same, ("2", (1, 0)), ("1", (0, 1)))
    assert (Solution(same, 4).size, Solution(other, 4).size) == (2, 3)


def test_a_generic_line_stays_in_place():
    lines, kinematics = "k^2 - m, (k+p)^2 - m, (k-q)^2 - m", "p^2 = a, q^2 = a, p*q = s"
    swapped = ("1", (1, 2, 1)), ("-1", (1, 1, 2))
    assert holds(family("k", "pq", lines, kinematics, generic_lines=[1]), *swapped)
    assert not holds(family("k", "pq", lines, kinematics, generic_lines=[2]), *swapped)


def test_a_light_like_bubble_is_a_sum_of_tadpoles():
    bubble = family("k", "p", "k^2 - a, (k+p)^2 - b", "p^2 = 0")
    assert holds(bubble, ("b - a", (1, 1)), ("1", (1, 0)), ("-1", (0, 1)))


def test_a_single_cut_has_a_direction():
    lines, reflected = "m - k^2, m - (k+p)^2, m - (k-p)^2", [("1", (1, 1, 0)), ("-1", (1, 0, 1))]
    assert holds(family("k", "p", lines, "p^2 = s"), *reflected)
    assert not holds(family("k", "p", lines, "p^2 = s", cuts=[1]), *reflected)


def test_opposite_linear_lines_pinch_and_do_not_cancel():
    example = family("k", "v", "m - k^2, -2*k*v, 2*k*v", "v^2 = 1")
    assert Sectors(example).ill_defined == [(0, 1, 2)]
    assert holds(example, ("1", (1, 1, 0)), ("-1", (1, 0, 1)))
    assert Solution(example, 4).size == 2


def test_a_light_like_line_beside_a_mass_is_not_regulated():
    example = family("k", "n", "m - k^2, k*n", "n^2 = 0")
    assert Sectors(example).ill_defined == [(0, 1)]
    assert Solution(example, 4).size == 1


@pytest.mark.parametrize("text", ["m^2^3", "-m^2", "3/m*s", "1/m/s - s - 2", "-(m - s)^2/(2*s^3)"])
def test_text_is_read_as_sympy_reads_it(text):
    expression = parse_expr(text, transformations=(*standard_transformations, convert_xor))
    value = expression.subs({sympy.Symbol("m"): 5, sympy.Symbol("s"): 7})
    assert evaluate(text, {"m": fmpq(5), "s": fmpq(7)}, fmpq) == fmpq(value.p, value.q)


def test_the_cache_spares_the_solving(tmp_path, monkeypatch):
    first = Solution(KITE, 3, folder=tmp_path)
    monkeypatch.setattr(solver, "solve", None)
    assert Solution(KITE, 3, folder=tmp_path).reductions == first.reductions
    with pytest.raises(TypeError):
        Solution(BOX, 3, folder=tmp_path)


def test_each_seed_has_a_family_of_its_own():
    assert generator.case(7) == generator.case(7)
    assert len({json.dumps(generator.case(seed).data) for seed in range(12)}) == 12


def test_only_the_campaign_imports_our_packages():
    importers = set()
    for path in Path(plain_laporta.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [getattr(node, "module", None) or alias.name for alias in node.names]
                if {name.split(".")[0] for name in names} & {"dmod", "mellin", "loesersabbah"}:
                    importers.add(path.name)
    assert importers == {"campaign.py"}
