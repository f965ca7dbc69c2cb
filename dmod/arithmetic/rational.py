"""Rational functions over Q in named symbols, and polynomials in chosen variables."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from math import prod
from numbers import Number, Rational
from typing import Any, TypeGuard

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from dmod import rings
from dmod.rings import Exponents, convert, names_of, ring, used_names
from dmod.runtime.errors import InputError, quoted
from dmod.syntax.names import checked_names, natural_order
from dmod.syntax.nodes import QuotientNode, TreeNode, polynomial_node
from dmod.syntax.parsing import Arithmetic, Expression, parse, product_bytes, symbols_in
from dmod.syntax.printing import as_text, printed
from dmod.syntax.products import fraction_in_factors
from dmod.syntax.sympy_bridge import is_sympy, polynomial_to_sympy, text_of_sympy


def expression_text(value: object) -> str:
    """Text, a number or a sympy expression, as text. A float means the decimal that it prints.

    Any other value is an InputError.
    """
    if isinstance(value, str):
        return value
    if is_sympy(value):
        return text_of_sympy(value)
    if isinstance(value, fmpq_mpoly):
        return as_text(value)
    if isinstance(value, Number | fmpq | fmpz) and not isinstance(value, bool | complex):
        if isinstance(value, Rational):
            value = fmpq(int(value.numerator), int(value.denominator))
        text = str(value)
        if text[-1].isdigit():  # unlike inf and nan
            return text
    elif isinstance(value, Expression):
        return str(value)
    raise InputError(f"expected an expression, not {quoted(value)}")


@lru_cache(maxsize=4096)
def _joint_ring(left: fmpq_mpoly_ctx, right: fmpq_mpoly_ctx) -> fmpq_mpoly_ctx:
    return ring(natural_order(names_of(left) + names_of(right)))


class RationalFunction(Expression):
    """An immutable quotient of polynomials over Q. Symbols are matched by name.

    Takes text, a number or a sympy expression; what is no rational function is an InputError.

    >>> from dmod import RationalFunction
    >>> r = RationalFunction("(x^2 - y^2)/(x + y)")
    >>> r
    RationalFunction('x - y')
    >>> print(1 / r + 1)
    (x - y + 1)/(x - y)
    >>> r.evaluate({"x": 3, "y": 1})
    Fraction(2, 1)
    """

    # In one ring whose names are in natural order; coprime, with a monic denominator.
    _top: fmpq_mpoly
    _bottom: fmpq_mpoly

    def __init__(self, value: object = 0) -> None:
        if isinstance(value, int | fmpz | fmpq) and not isinstance(value, bool):
            value = _fraction(ring(()).constant(value))
        elif isinstance(value, fmpq_mpoly):
            value = _fraction(convert(value, ring(natural_order(used_names(value)))))
        elif not isinstance(value, RationalFunction):
            value = _from_text(expression_text(value))
        self._top, self._bottom = value._top, value._bottom

    @property
    def symbols(self) -> tuple[str, ...]:
        """The names that occur, sorted so that x2 comes before x10."""
        return natural_order(used_names(self._top) + used_names(self._bottom))

    @property
    def numerator(self) -> RationalFunction:
        """The numerator in lowest terms, over the monic `denominator`."""
        return _fraction(self._top)

    @property
    def denominator(self) -> RationalFunction:
        """The monic denominator in lowest terms."""
        return _fraction(self._bottom)

    def _aligned(self, other: RationalFunction) -> tuple[fmpq_mpoly, ...]:
        """a, b, c and d in one ring, where self is a/b and the other is c/d."""
        parts = (self._top, self._bottom, other._top, other._bottom)
        left, right = self._top.context(), other._top.context()
        if left is right:
            return parts
        context = _joint_ring(left, right)
        return tuple(convert(part, context) for part in parts)

    def __add__(self, other: object) -> RationalFunction:
        a, b, c, d = self._aligned(rational(other))
        if b == d:
            return _fraction(a + c, b) if b.is_one() else quotient(a + c, b)
        # Only a common factor of the denominators can cancel (Knuth, TAOCP 4.5.1).
        shared = b.gcd(d)
        top = a * (d / shared) + c * (b / shared)
        cancelled = top.gcd(shared)
        return _fraction(top / cancelled, (b / shared) * (d / cancelled))

    def __mul__(self, other: object) -> RationalFunction:
        if _is_scale(other):
            return _fraction(self._top * other, self._bottom)
        a, b, c, d = self._aligned(rational(other))
        if b.is_one() and d.is_one():
            return _fraction(a * c, b)
        first, second = a.gcd(d), c.gcd(b)
        return _fraction((a / first) * (c / second), (b / second) * (d / first))

    def __pow__(self, exponent: int) -> RationalFunction:
        if exponent >= 0:
            return _fraction(self._top**exponent, self._bottom**exponent)
        if not self:
            raise InputError("division by zero")
        scale = self._top.coefficient(0)
        return _fraction((self._bottom / scale) ** -exponent, (self._top / scale) ** -exponent)

    def __neg__(self) -> RationalFunction:
        return _fraction(-self._top, self._bottom)

    def __sub__(self, other: object) -> RationalFunction:
        return self + -rational(other)

    def __rsub__(self, other: object) -> RationalFunction:
        return -self + other

    def __truediv__(self, other: object) -> RationalFunction:
        return self * (1 / fmpq(other) if _is_scale(other) else rational(other) ** -1)

    def __rtruediv__(self, other: object) -> RationalFunction:
        return self**-1 * other

    __radd__ = __add__
    __rmul__ = __mul__

    def __bool__(self) -> bool:
        return bool(self._top)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RationalFunction | int | fmpq) and not _is_fraction(other):
            return NotImplemented
        if isinstance(other, bool):
            other = int(other)
        a, b, c, d = self._aligned(rational(other))
        return a == c and b == d

    def __hash__(self) -> int:
        number = as_number(self)
        return hash(str(self) if number is None else number)

    def __reduce__(self) -> tuple[Any, ...]:
        return RationalFunction, (str(self),)

    def substitute(self, values: Mapping[str, object]) -> RationalFunction:
        """Replace symbols, all at once. Names that do not occur are passed over. Raises InputError
        if the denominator vanishes."""
        given = {name: rational(values[name]) for name in self.symbols if name in values}
        if not given:
            return _fraction(self._top, self._bottom)
        top, bottom = _substituted(self._top, given), _substituted(self._bottom, given)
        if not bottom:
            raise InputError(f"the denominator of {quoted(self)} vanishes at these values")
        return top / bottom

    def evaluate(self, values: Mapping[str, Any]) -> Any:
        """The value at numbers of any kind. Integers and fractions give a Fraction."""
        from fractions import Fraction

        if missing := set(self.symbols) - values.keys():
            raise InputError(f"there is no value for {', '.join(sorted(missing))}")
        point = [values.get(name, 0) for name in names_of(self._top.context())]
        numerator, denominator = integral_parts(self)
        top, bottom = _value_at(numerator, point), _value_at(denominator, point)
        return Fraction(top, bottom) if isinstance(top + bottom, int) else top / bottom

    def __str__(self) -> str:
        if self._bottom.is_one():
            return as_text(self._top)
        return printed(expanded_tree(self))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"

    def latex(self) -> str:
        """The value in LaTeX, without dollars."""
        return printed(expanded_tree(self), latex=True)

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def to_sympy(self) -> Any:
        """The value as a sympy expression, in plain symbols of the same names."""
        import sympy

        symbols = [sympy.Symbol(name) for name in names_of(self._top.context())]
        return polynomial_to_sympy(self._top, symbols) / polynomial_to_sympy(self._bottom, symbols)


class Polynomial(RationalFunction):
    """A polynomial in `variables`, whose coefficients are rational in the other symbols.

    Without `variables`, every symbol is one. A variable in the denominator is an InputError.
    Arithmetic gives a plain RationalFunction.

    >>> from dmod import Polynomial
    >>> f = Polynomial("x^2 + y/m", "x y")
    >>> f.variables, f.parameters
    (('x', 'y'), ('m',))
    >>> f.substitute({"m": 2})
    Polynomial('x^2 + 1/2*y')
    """

    def __init__(self, value: object, variables: Iterable[object] | str | None = None) -> None:
        super().__init__(value)
        if variables is None:
            variables = value.variables if isinstance(value, Polynomial) else self.symbols
        self._variables = checked_names(variables, "the variable")
        if below := set(self._variables) & set(used_names(self._bottom)):
            raise InputError(f"{quoted(self)} is not a polynomial in {', '.join(sorted(below))}")

    @property
    def variables(self) -> tuple[str, ...]:
        """The names in which this is a polynomial. They need not all occur."""
        return self._variables

    @property
    def parameters(self) -> tuple[str, ...]:
        """The symbols that are no variables."""
        return tuple(name for name in self.symbols if name not in self._variables)

    def substitute(self, values: Mapping[str, object]) -> Polynomial:
        """Replace symbols, all at once. The variables are those that get no value."""
        kept = [name for name in self._variables if name not in values]
        return Polynomial(super().substitute(values), kept)

    def __reduce__(self) -> tuple[Any, ...]:
        return Polynomial, (str(self), self._variables)


def stored_parts(value: RationalFunction) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The numerator and the monic denominator, coprime, in one FLINT ring whose names are in
    natural order. They are the value's own, and must not be changed."""
    return value._top, value._bottom


def integral_parts(value: RationalFunction) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The numerator and the denominator, scaled to integer coefficients with no common factor."""
    scale = rings.content([value._bottom, value._top])
    return value._top / scale, value._bottom / scale


def as_number(value: RationalFunction) -> fmpq | None:
    """The value as a number, or None if it holds a symbol."""
    if value._top.is_constant() and value._bottom.is_one():
        return rings.constant_term(value._top)
    return None


def in_ring(value: RationalFunction, context: fmpq_mpoly_ctx) -> fmpq_mpoly:
    """A polynomial in a FLINT ring that has its symbols. Anything else is an InputError."""
    if not value._bottom.is_one():
        raise InputError(f"{quoted(value)} is not a polynomial")
    return convert(value._top, context)


def by_monomial(value: RationalFunction, names: Sequence[str]) -> dict[Exponents, RationalFunction]:
    """The coefficient of each monomial in `names`. A value that divides by one of them is an
    InputError."""
    if below := set(names) & set(used_names(value._bottom)):
        raise InputError(f"{quoted(value)} divides by {', '.join(sorted(below))}")
    parts = rings.collect(value._top, names)
    return {exponents: quotient(part, value._bottom) for exponents, part in parts.items()}


def support(polynomial: Polynomial) -> list[Exponents]:
    """The exponents of the terms, in the polynomial's variables."""
    return list(rings.collect(polynomial._top, polynomial.variables))


def expanded_tree(value: RationalFunction) -> TreeNode:
    """The value for the printer, as a polynomial or as a quotient of two over Z."""
    if value._bottom.is_one():
        return polynomial_node(value._top)
    top, bottom = integral_parts(value)
    return QuotientNode(polynomial_node(top), polynomial_node(bottom))


def factored_tree(value: RationalFunction) -> TreeNode:
    """The value for the printer, as a product, which is how coefficients read best."""
    return fraction_in_factors(value._top, value._bottom)


def factored_text(value: RationalFunction, latex: bool = False) -> str:
    """The value written as a product. It may start with a minus, and a factor may follow it."""
    return printed(factored_tree(value), latex)


def substituted_within_limits(
    value: RationalFunction, values: Mapping[str, RationalFunction]
) -> RationalFunction:
    """`value.substitute(values)`, refused where it would pass the limits on an expression."""
    if not values.keys() & set(value.symbols):
        return value
    return _parsed(str(value), RationalFunction, lambda name: values.get(name, symbol(name)))


def _from_text(text: str) -> RationalFunction:
    # With every symbol in one ring from the start, no step has to convert its operands.
    context = ring(natural_order(symbols_in(text)))
    symbols = {name: _fraction(gen) for name, gen in zip(names_of(context), context.gens())}
    return _parsed(
        text,
        of_number=lambda number: _fraction(context.constant(number)),
        of_name=lambda name: symbols[name],
    )


def _parsed(
    text: str,
    of_number: Callable[[fmpq], RationalFunction],
    of_name: Callable[[str], RationalFunction],
) -> RationalFunction:
    arithmetic = Arithmetic(
        number=of_number,
        symbol=of_name,
        as_number=as_number,
        product_bytes=_product_bytes,
        sum_bytes=_sum_bytes,
    )
    return parse(text, arithmetic)


def _product_bytes(left: RationalFunction, right: RationalFunction) -> int:
    a, b, c, d = left._aligned(right)
    if b.is_one() and d.is_one():
        return product_bytes(a, c)
    return product_bytes(a, c) + product_bytes(b, d)


def _sum_bytes(left: RationalFunction, right: RationalFunction) -> int:
    a, b, c, d = left._aligned(right)
    return 0 if b == d else product_bytes(a, d) + product_bytes(c, b) + product_bytes(b, d)


def rational(value: object) -> RationalFunction:
    """The value itself if it is a RationalFunction, and else what that class makes of it."""
    return value if isinstance(value, RationalFunction) else RationalFunction(value)


def symbol(name: str) -> RationalFunction:
    """One symbol as a function. The name is not checked."""
    return _fraction(ring((name,)).gen(0))


def total(values: Iterable[RationalFunction]) -> RationalFunction:
    """The sum of any number of values; faster than `sum` for many."""
    return rings.balanced_sum([value for value in values if value] or [ZERO])


def common_denominator(values: Iterable[RationalFunction]) -> RationalFunction:
    """The monic least common multiple of the denominators."""
    multiple = ONE
    for value in values:
        if not value._bottom.is_one():
            multiple *= (multiple / value.denominator).denominator
    return multiple


def common_ring(values: Iterable[RationalFunction], extra: Iterable[str] = ()) -> fmpq_mpoly_ctx:
    """The FLINT ring in the symbols of the values and the `extra` names, in natural order."""
    names = set(extra)
    for value in values:
        names.update(value.symbols)
    return ring(natural_order(names))


def quotient(top: fmpq_mpoly, bottom: fmpq_mpoly) -> RationalFunction:
    """top / bottom, for polynomials of one ring with its names in natural order."""
    if not bottom.is_one():
        shared = top.gcd(bottom) * bottom.coefficient(0)
        top, bottom = top / shared, bottom / shared
    return _fraction(top, bottom)


def _fraction(top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> RationalFunction:
    """top / bottom, for parts that are already as RationalFunction stores them."""
    result = object.__new__(RationalFunction)
    result._top = top
    result._bottom = top.context().constant(1) if bottom is None or not top else bottom
    return result


def _is_scale(value: object) -> TypeGuard[int | fmpq]:
    """A number that multiplies a numerator as it is, with no change of ring."""
    return type(value) in (int, fmpq) and bool(value)


def _is_fraction(value: object) -> bool:
    return isinstance(value, Number) and hasattr(value, "denominator")


def _value_at(polynomial: fmpq_mpoly, point: Sequence[Any]) -> Any:
    """A polynomial with integer coefficients at numbers of any kind, in their own arithmetic."""

    def monomial(exponents: Exponents) -> Any:
        return prod(value**exponent for value, exponent in zip(point, exponents) if exponent)

    return sum(int(c) * monomial(exponents) for exponents, c in rings.terms(polynomial))


def _substituted(
    polynomial: fmpq_mpoly, values: Mapping[str, RationalFunction]
) -> RationalFunction:
    """FLINT substitutes numbers and polynomials. Only true fractions go term by term."""
    names = names_of(polynomial.context())
    numbers: dict[str | int, fmpq] = {}
    symbolic = []
    for name, value in values.items():
        number = as_number(value)
        if number is None:
            symbolic.append(name)
        else:
            numbers[names.index(name)] = number
    polynomial = polynomial.subs(numbers)
    if not symbolic:
        return _fraction(polynomial)
    if all(values[name]._bottom.is_one() for name in symbolic):
        images = [values[name] if name in symbolic else symbol(name) for name in names]
        context = common_ring(images)
        arguments = [in_ring(image, context) for image in images]
        return _fraction(polynomial.compose(*arguments, ctx=context))
    summands = []
    for exponents, coefficient in rings.collect(polynomial, symbolic).items():
        summand = _fraction(coefficient)
        for name, exponent in zip(symbolic, exponents):
            summand *= values[name] ** exponent
        summands.append(summand)
    return total(summands)


ZERO, ONE = RationalFunction(0), RationalFunction(1)
