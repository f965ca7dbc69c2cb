"""Differential operators whose coefficients are rational functions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any

from flint import fmpq, fmpq_mpoly

from dmod import rings
from dmod.arithmetic.calculus import derivative
from dmod.arithmetic.rational import (
    ZERO,
    RationalFunction,
    as_number,
    common_denominator,
    expression_text,
    factored_tree,
    in_ring,
    rational,
    stored_parts,
    symbol,
    total,
)
from dmod.rings import Exponents, unit_exponents
from dmod.runtime.errors import InputError, quoted
from dmod.runtime.resources import checkpoint
from dmod.syntax.nodes import SumNode, TreeNode, multiple
from dmod.syntax.parsing import Arithmetic, Expression, parse
from dmod.syntax.printing import printed
from dmod.weyl.algebras import Operator, WeylAlgebra, presentation_of, terms_of
from dmod.weyl.presentations import Presentation


class RationalOperator(Expression):
    """An immutable operator over the rational functions in an algebra's variables and parameters.

    Text multiplies in the order written, so `1/x*Dx` is not `Dx/x`. Division is by functions only.
    Raises InputError for an algebra with a modulus.

    >>> from dmod import RationalOperator, WeylAlgebra
    >>> P = RationalOperator(WeylAlgebra("x"), "Dx + 1/x")
    >>> P * P
    Dx^2 + 2/x*Dx
    >>> (P * P).cleared()
    x*Dx^2 + 2*Dx
    """

    __slots__ = ("_algebra", "_terms")

    def __init__(self, algebra: WeylAlgebra, value: object) -> None:
        if not isinstance(algebra, WeylAlgebra):
            raise InputError(f"expected a Weyl algebra, not {quoted(algebra)}")
        if algebra.modulus or type(presentation_of(algebra)) is not Presentation:
            raise InputError("rational coefficients need a Weyl algebra over Q")
        self._algebra = algebra
        self._terms: Mapping[Exponents, RationalFunction] = self._read(value)

    def _read(self, value: object) -> Mapping[Exponents, RationalFunction]:
        algebra = self._algebra
        if isinstance(value, RationalOperator):
            if value._algebra != algebra:
                raise InputError(f"cannot mix operators of {value._algebra!r} and {algebra!r}")
            return value._terms
        if isinstance(value, Operator | int | fmpq):
            parts = rings.collect(terms_of(algebra(value)), algebra.derivatives)
            return {orders: rational(part) for orders, part in parts.items()}
        if isinstance(value, RationalFunction) or getattr(value, "is_commutative", False):
            function = rational(value)
            below = self._read(algebra(function.denominator))
            above = self._read(algebra(function.numerator))
            return (self._like(below)._inverse() * self._like(above))._terms
        arithmetic = Arithmetic(
            number=self._operand,
            symbol=lambda name: self._operand(algebra(symbol(name))),
            as_number=RationalOperator._as_number,
            product_bytes=lambda left, right: left._bytes() * right._bytes() // 16,
            sum_bytes=lambda left, right: 0,
        )
        return parse(expression_text(value), arithmetic)._terms

    @property
    def algebra(self) -> WeylAlgebra:
        """The algebra whose names the operator is written in."""
        return self._algebra

    @property
    def coefficients(self) -> Mapping[Exponents, RationalFunction]:
        """The coefficients that are not zero, under the orders of their derivatives."""
        return MappingProxyType(self._terms)

    @property
    def order(self) -> int:
        """The degree in the derivatives; -1 for zero."""
        return max(map(sum, self._terms), default=-1)

    def cleared(self) -> Operator:
        """The operator times the least common denominator of its coefficients, from the left."""
        presentation = presentation_of(self._algebra)
        context = presentation.context
        scale = common_denominator(self._terms.values())
        summands = [context.constant(0)]
        for orders, value in self._terms.items():
            summands.append(in_ring(value * scale, context) * _monomial(presentation, orders))
        return Operator(self._algebra, rings.balanced_sum(summands))

    def apply(self, function: object) -> RationalFunction:
        """The operator applied to a rational function."""
        return self.cleared().apply(function) / common_denominator(self._terms.values())

    def _like(self, terms: Mapping[Exponents, RationalFunction]) -> RationalOperator:
        return rational_operator(self._algebra, terms)

    def _operand(self, value: object) -> RationalOperator:
        return self._like(self._read(value))

    def _function(self) -> RationalFunction | None:
        return None if self.order > 0 else next(iter(self._terms.values()), ZERO)

    def _as_number(self) -> fmpq | None:
        function = self._function()
        return None if function is None else as_number(function)

    def _bytes(self) -> int:
        return 16 * sum(len(part) for value in self._terms.values() for part in stored_parts(value))

    def _inverse(self) -> RationalOperator:
        function = self._function()
        if function is None:
            raise InputError(f"operators divide by functions only, not by {quoted(self)}")
        return self._like({(0,) * len(self._algebra.variables): 1 / function})

    def __add__(self, other: object) -> RationalOperator:
        terms = dict(self._terms)
        for orders, value in self._read(other).items():
            terms[orders] = terms[orders] + value if orders in terms else value
        return self._like(terms)

    __radd__ = __add__

    def __neg__(self) -> RationalOperator:
        return self._like({orders: -value for orders, value in self._terms.items()})

    def __sub__(self, other: object) -> RationalOperator:
        return self + -self._operand(other)

    def __rsub__(self, other: object) -> RationalOperator:
        return -self + other

    def __mul__(self, other: object) -> RationalOperator:
        right = self._operand(other)
        summands: dict[Exponents, list[RationalFunction]] = {}
        for orders, factor in self._terms.items():
            multiple = right
            for place, order in enumerate(orders):
                for _ in range(order):
                    multiple = multiple._differentiated(place)
            for key, value in multiple._terms.items():
                summands.setdefault(key, []).append(factor * value)
        return self._like({key: total(values) for key, values in summands.items()})

    def _differentiated(self, place: int) -> RationalOperator:
        """One derivative times the operator."""
        checkpoint()
        name = self._algebra.variables[place]
        step = unit_exponents(len(self._algebra.variables), place)
        terms = {orders: derivative(value, name) for orders, value in self._terms.items()}
        for orders, value in self._terms.items():
            raised = tuple(a + b for a, b in zip(orders, step))
            terms[raised] = terms[raised] + value if raised in terms else value
        return self._like(terms)

    def __rmul__(self, other: object) -> RationalOperator:
        return self._operand(other) * self

    def __truediv__(self, other: object) -> RationalOperator:
        return self * self._operand(other)._inverse()

    def __pow__(self, exponent: int) -> RationalOperator:
        if not isinstance(exponent, int):
            raise InputError(f"an operator's power is an integer, not {quoted(exponent)}")
        base = self if exponent >= 0 else self._inverse()
        result = self._operand(1)
        for _ in range(abs(exponent)):
            result = base * result
        return result

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int):
            return self._function() == other
        if not isinstance(other, RationalOperator):
            return NotImplemented
        return self._algebra == other._algebra and self._terms == other._terms

    def __hash__(self) -> int:
        number = self._as_number()
        return hash(str(self) if number is None else number)

    def __reduce__(self) -> tuple[Any, ...]:
        return RationalOperator, (self._algebra, str(self))

    def __str__(self) -> str:
        return printed(operator_tree(self))

    __repr__ = __str__

    def latex(self) -> str:
        """The operator in LaTeX, without dollars."""
        return presentation_of(self._algebra).latex_printer().text(operator_tree(self))

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"


def operator_tree(operator: RationalOperator) -> TreeNode:
    """The operator for the printer: the highest derivatives first, each after its coefficient."""
    presentation = presentation_of(operator.algebra)
    summands = []
    for orders in sorted(operator._terms, key=lambda m: (-sum(m), m[::-1])):
        summand = factored_tree(operator._terms[orders])
        if any(orders):
            summand = multiple(summand, presentation.tree(_monomial(presentation, orders)))
        summands.append(summand)
    return SumNode(summands)


def _monomial(presentation: Presentation, orders: Exponents) -> fmpq_mpoly:
    exponents = (0,) * presentation.size + orders + (0,) * len(presentation.parameters)
    return presentation.context.from_dict({exponents: 1})


def with_images(
    operator: Operator, values: Mapping[str, object], derivatives: Sequence[RationalOperator]
) -> RationalOperator:
    """The operator with rational functions for some variables, and with commuting operators, which
    may be of another algebra, for the derivatives."""
    algebra = derivatives[0].algebra
    result = RationalOperator(algebra, 0)
    for orders, part in rings.collect(terms_of(operator), operator.algebra.derivatives).items():
        summand = RationalOperator(algebra, 1)
        for image, order in zip(derivatives, orders):
            for _ in range(order):
                summand = image * summand
        result += RationalOperator(algebra, rational(part).substitute(values)) * summand
    return result


def rational_operator(
    algebra: WeylAlgebra, coefficients: Mapping[Exponents, RationalFunction]
) -> RationalOperator:
    """The operator with these coefficients, which may be zero. Nothing is checked."""
    operator = object.__new__(RationalOperator)
    operator._algebra = algebra
    operator._terms = {orders: value for orders, value in coefficients.items() if value}
    return operator
