"""Polynomials as text that parses back, and as LaTeX."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

from flint import fmpq, fmpq_mpoly

from dmod.rings import content, names_of, terms

_LONGEST_FACTORED = 5000
LONGEST_IN_PRODUCT = 24  # once the known factors are out, a longer polynomial rarely has more
GREEK_NAMES = set(
    re.findall(
        r"\w+",
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
        " upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
    )
)


def ascii_name(name: str) -> str:
    """Greek letters spelled out, and any other character outside ASCII as its code point."""

    def spelled(character: str) -> str:
        if character.isascii():
            return character
        words = unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split()
        if words[:1] == ["GREEK"] and words[-2] == "LETTER":
            return words[-1].capitalize() if "CAPITAL" in words else words[-1].lower()
        return f"u{ord(character):04x}"

    return "".join(map(spelled, unicodedata.normalize("NFKC", name)))


def latex_name(name: str) -> str:
    """A name in LaTeX: Greek letters as such, words upright, and final digits as a subscript."""
    plain = ascii_name(name)
    stem = plain.rstrip("0123456789")
    index = plain[len(stem) :]
    if stem in GREEK_NAMES:
        stem = "\\" + stem
    elif len(stem) > 1 or stem == "_":
        stem = r"\mathrm{" + stem.replace("_", r"\_") + "}"
    return f"{stem}_{{{index}}}" if index else stem


def signed_sum(summands: Iterable[str]) -> str:
    """Summands joined by + and -, the latter for those that start with a minus."""
    parts: list[str] = []
    for text in summands:
        if not parts:
            parts.append(text)
        elif text.startswith("-"):
            parts.append(f"- {text[1:]}")
        else:
            parts.append(f"+ {text}")
    return " ".join(parts) or "0"


def _written(
    polynomial: fmpq_mpoly,
    names: Sequence[str],
    order: Sequence[int] | None,
    *,
    number: Callable[[fmpq], str],
    power: str,
    times: str,
) -> str:
    summands = []
    for exponents, coefficient in terms(polynomial):
        factors = [
            names[i] if exponents[i] == 1 else power.format(names[i], exponents[i])
            for i in order or range(len(names))
            if exponents[i]
        ]
        if abs(coefficient) != 1 or not factors:
            factors.insert(0, number(abs(coefficient)))
        sign = "-" if coefficient < 0 else ""
        summands.append(sign + times.join(factors))
    return signed_sum(summands)


def as_text(
    polynomial: fmpq_mpoly, names: Sequence[str] | None = None, order: Sequence[int] | None = None
) -> str:
    """The polynomial as text that parses back. `names` replace the ring's own, and `order` is that
    of the factors within a term."""
    own = names_of(polynomial.context())
    if names is None and order is None and own == polynomial.context().names():
        return polynomial.str()  # FLINT writes the same, many times faster
    names = names or own
    return _written(polynomial, names, order, number=str, power="{}^{}", times="*")


def as_latex(
    polynomial: fmpq_mpoly, names: Sequence[str] | None = None, order: Sequence[int] | None = None
) -> str:
    """Like `as_text`, with `names` already in LaTeX."""

    def number(value: fmpq) -> str:
        return str(value) if value.q == 1 else rf"\frac{{{value.p}}}{{{value.q}}}"

    names = names or [latex_name(name) for name in names_of(polynomial.context())]
    return _written(polynomial, names, order, number=number, power="{}^{{{}}}", times=" ")


def as_product(top: fmpq_mpoly, bottom: fmpq_mpoly, latex: bool = False) -> str:
    """A fraction in factors. It starts with a minus or with none, and binds like a product."""
    number, above = _factors(top, _LONGEST_FACTORED)
    scale, below = _factors(bottom, _LONGEST_FACTORED)
    pieces = product_factors(top.context().constant(number / scale), above, below, latex)
    return product_text(*pieces, latex)


def product_text(sign: str, upper: Sequence[str], lower: Sequence[str], latex: bool = False) -> str:
    """Like `as_product`, from what `product_factors` gives."""
    times = " " if latex else "*"
    top, bottom = times.join(upper), times.join(lower)
    if not lower:
        return sign + top
    if latex:
        return rf"{sign}\frac{{{top}}}{{{bottom}}}"
    if len(lower) > 1:
        bottom = f"({bottom})"
    return f"{sign}{top}/{bottom}"


def product_factors(
    polynomial: fmpq_mpoly,
    above: Iterable[tuple[fmpq_mpoly, int]],
    below: Iterable[tuple[fmpq_mpoly, int]],
    latex: bool = False,
) -> tuple[str, list[str], list[str]]:
    """A polynomial times powers of some factors over those of others, in pieces: a minus or
    nothing, and the factors above and below."""
    if not polynomial:
        return "", ["0"], []
    number, factors = _factors(polynomial, LONGEST_IN_PRODUCT)
    upper = _written_factors([*factors, *above], latex)
    lower = _written_factors(below, latex)
    if abs(number.p) != 1 or not upper:
        upper.insert(0, str(abs(number.p)))
    if number.q != 1:
        lower.insert(0, str(number.q))
    return "-" if number < 0 else "", upper, lower


def _factors(polynomial: fmpq_mpoly, longest: int) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """A number, and primitive factors with their powers."""
    if len(polynomial) > longest:
        # Factoring a very long polynomial would take longer than computing it did.
        number = content([polynomial])
        return number, [(polynomial / number, 1)]
    number, factors = polynomial.factor()
    return number, [(factor, int(power)) for factor, power in factors]


def _written_factors(factors: Iterable[tuple[fmpq_mpoly, int]], latex: bool) -> list[str]:
    """Each factor with its power, shortest first."""
    write = as_latex if latex else as_text
    texts = []
    for factor, power in sorted(factors, key=lambda pair: len(pair[0])):
        text = write(factor)
        if len(factor) > 1:
            text = f"({text})"
        if power != 1:
            text += f"^{{{power}}}" if latex else f"^{power}"
        texts.append(text)
    return texts
