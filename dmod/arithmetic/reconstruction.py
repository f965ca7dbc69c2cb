"""From a residue back to a fraction."""

from collections.abc import Iterator, Sequence
from math import isqrt, prod

from flint import fmpq

from dmod._kernel import native


def rational_from_residue(value: int, modulus: int) -> fmpq | None:
    """The fraction with both terms below sqrt(modulus / 2) and this residue, if any.

    Wang's method. A common factor of the two terms is divided out, not refused, so a few
    wrong primes in the modulus only delay the answer (Böhm, Decker, Fieker, Pfister 2015).
    """
    bound = isqrt(modulus // 2)
    for remainder, cofactor in _euclid(value, modulus):
        if remainder <= bound:
            return fmpq(remainder, cofactor) if abs(cofactor) <= bound else None
    raise AssertionError("the last remainder is zero")


def _euclid(value: int, modulus: int) -> Iterator[tuple[int, int]]:
    """Pairs with remainder = cofactor * value modulo the modulus, down to the remainder 0."""
    previous, remainder = modulus, value % modulus
    old_cofactor, cofactor = 0, 1
    yield remainder, cofactor
    while remainder:
        quotient, rest = divmod(previous, remainder)
        previous, remainder = remainder, rest
        old_cofactor, cofactor = cofactor, old_cofactor - quotient * cofactor
        yield remainder, cofactor


def evident_denominator(value: int, modulus: int) -> int:
    """The denominator of a fraction with this residue that is far too short to be chance, or 1.

    Its two terms need not be of one size (Monagan 2004).
    """
    short = modulus >> 12
    for remainder, cofactor in _euclid(value, modulus):
        if abs(cofactor) > short:
            break
        if remainder and remainder * abs(cofactor) <= short:
            return abs(cofactor)
    return 1


def combined(old: Sequence[int], modulus: int, new: Sequence[int], prime: int) -> list[int]:
    """The residues modulo the product, by the Chinese remainder theorem."""
    inverse = pow(modulus, -1, prime)
    return [a + modulus * ((b - a) * inverse % prime) for a, b in zip(old, new)]


def over_one_denominator(residues: native.Lifted) -> tuple[native.Lifted, int]:
    """A guess at a polynomial over Q with these residues, as one over Z and a denominator. It is
    right once the modulus is large enough, which is sooner than for each fraction alone."""
    if not (size := len(residues)):
        return residues, 1
    primes = residues.primes()
    modulus = prod(primes)
    denominator = 1
    # The outer coefficients of a polynomial tend to be its simplest.
    for term in {0, min(1, size - 1), max(size - 2, 0), size - 1}:
        denominator *= evident_denominator(residues.coefficient(term) * denominator, modulus)
    while True:
        numerator = residues.multiplied([denominator % prime for prime in primes])
        missing = evident_denominator(numerator.coefficient(numerator.largest()), modulus)
        if missing == 1 or 2 * denominator * missing > modulus:
            return numerator, denominator
        denominator *= missing
