"""The tree of a rational function in factors, such as -3*(d - 2)/(2*m^6*(s - 1)^2).

The number comes first, and then the factors, the shortest first. A factor stands once, with the sum
of its powers. A monomial is taken apart into its symbols, so that the cube of m^2 is m^6.
"""

from collections.abc import Iterable

from flint import fmpq, fmpq_mpoly

from dmod.rings import constant_term, content, names_of
from dmod.syntax.nodes import (
    NegativeNode,
    NumberNode,
    PolynomialNode,
    PowerNode,
    ProductNode,
    QuotientNode,
    SymbolNode,
    TreeNode,
    number_node,
    polynomial_node,
)

_LONGEST_FACTORED = 5000
LONGEST_IN_PRODUCT = 24  # once the known factors are out, a longer polynomial rarely has more


def factors_of(polynomial: fmpq_mpoly, longest: int) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """A number, and factors with their powers. A polynomial of more than `longest` terms
    stays whole, since factoring it would take longer than computing it did."""
    if polynomial.is_constant():
        return constant_term(polynomial), []
    if len(polynomial) > longest:
        number = content([polynomial])
        return number, [(polynomial / number, 1)]
    number, factors = polynomial.factor()
    return number, [(factor, int(power)) for factor, power in factors]


def fraction_in_factors(top: fmpq_mpoly, bottom: fmpq_mpoly) -> TreeNode:
    """The tree of top / bottom, with both factored."""
    number, above = factors_of(top, _LONGEST_FACTORED)
    scale, below = factors_of(bottom, _LONGEST_FACTORED)
    return product_tree(number / scale, [*above, *((factor, -power) for factor, power in below)])


def product_tree(
    number: fmpq, powers: Iterable[tuple[fmpq_mpoly, int]], last: PolynomialNode | None = None
) -> TreeNode:
    """The tree of a number times powers of polynomials, which are in one ring. A power may be
    negative. `last` is one more factor, which ends the numerator."""
    symbols: dict[str, int] = {}
    sums: list[fmpq_mpoly] = []  # a list, since polynomials have no hash
    exponents: list[int] = []
    for factor, power in powers:
        if len(factor) > 1:
            if factor in sums:
                exponents[sums.index(factor)] += power
            else:
                sums.append(factor)
                exponents.append(power)
        elif factor:
            number *= factor.coefficient(0) ** power
            for name, degree in zip(names_of(factor.context()), factor.degrees()):
                if degree:
                    symbols[name] = symbols.get(name, 0) + int(degree) * power
        else:
            number *= fmpq(0) ** power
    if not number:
        return number_node(0)

    bases: list[tuple[TreeNode, int]] = [
        (SymbolNode(name), power) for name, power in symbols.items()
    ]
    for factor, power in sorted(zip(sums, exponents), key=lambda pair: len(pair[0])):
        bases.append((polynomial_node(factor), power))
    above = [_raised(base, power) for base, power in bases if power > 0]
    below = [_raised(base, -power) for base, power in bases if power < 0]
    if last is not None:
        above.append(last)
    return _fraction(number, above, below)


def _raised(base: TreeNode, exponent: int) -> TreeNode:
    return base if exponent == 1 else PowerNode(base, number_node(exponent))


def _fraction(number: fmpq, above: list[TreeNode], below: list[TreeNode]) -> TreeNode:
    """The number times the factors above, over those below, with the sign in front of it all."""
    top, bottom = abs(number.p), number.q
    tree: TreeNode = NumberNode(top)
    if above:
        tree = ProductNode(above if top == 1 else [tree, *above])
    if bottom != 1:
        below = [NumberNode(bottom), *below]
    if below:
        tree = QuotientNode(tree, ProductNode(below))
    return NegativeNode(tree) if number < 0 else tree
