"""True values of integrals I(d; indices), for denominators -k^2 + m^2, from the literature."""

from typing import NamedTuple

from mpmath import gamma, mp, mpf, quad, rgamma

from mellin import Family

mp.dps = 30


def massless_bubble(d, a, b):
    """`eq:bubble-gamma` at -p^2 = 3."""
    top = gamma(d / 2 - a) * gamma(d / 2 - b) * gamma(a + b - d / 2)
    return 3 ** (d / 2 - a - b) * top * rgamma(a) * rgamma(b) * rgamma(d - a - b)


def on_shell_triangle(d, a, b, c):
    """Smirnov, Analytic Tools for Feynman Integrals: two light-like legs, -s = 5."""
    top = gamma(d / 2 - a - c) * gamma(d / 2 - b - c) * gamma(a + b + c - d / 2)
    return 5 ** (d / 2 - a - b - c) * top * rgamma(a) * rgamma(b) * rgamma(d - a - b - c)


def vacuum(d, a, b, c):
    """The same book: two loops, with m^2 = 2 on the third line."""
    top = gamma(d / 2 - a) * gamma(d / 2 - b) * gamma(a + b - d / 2) * gamma(a + b + c - d)
    return 2 ** (d - a - b - c) * top * rgamma(a) * rgamma(b) * rgamma(c) * rgamma(d / 2)


def massive_bubble(square):
    """By quadrature of the Feynman parameter integral, with squared masses 2 and 3."""

    def integral(d, a, b):
        def integrand(x):
            F = 2 * x + 3 * (1 - x) - square * x * (1 - x)
            return x ** (a - 1) * (1 - x) ** (b - 1) * F ** (d / 2 - a - b)

        return gamma(a + b - d / 2) * rgamma(a) * rgamma(b) * quad(integrand, [0, 1])

    return integral


class Known(NamedTuple):
    denominators: list
    loops: str
    rules: dict
    integral: object
    kinematics: dict

    def family(self, signs=None):
        signed = [f"{sign}*({D})" for sign, D in zip(signs or [1] * 3, self.denominators)]
        externals = [name for name in "pq" if f"{name}^2" in self.rules]
        return Family.from_denominators(signed, self.loops, externals, kinematics=self.rules)

    def point(self):
        indices = [mpf("4.31"), mpf("4.77"), mpf("4.13")][: len(self.denominators)]
        named = {f"n{i}": index for i, index in enumerate(indices, 1)}
        return named | {"d": mpf("3.37")} | self.kinematics

    def value(self, shift, signs=None, dimension=0):
        """A denominator's sign gives (-1)^index, taken as 1 at the point itself."""
        point, sign = self.point(), 1
        for flip, step in zip(signs or (), shift):
            sign *= flip ** abs(step)
        indices = (point[f"n{i}"] + step for i, step in enumerate(shift, 1))
        return sign * self.integral(point["d"] + dimension, *indices)

    def summands(self, combination, signs=None, dimension=0):
        point = self.point()
        return [c.evaluate(point) * self.value(shift, signs, dimension) for shift, c in combination]


def cancel(summands):
    return abs(sum(summands)) < 1e-20 * max(map(abs, summands))


_BUBBLE = ["a - k^2", "b - (k+p)^2"]
_MASSES = {"a": mpf(2), "b": mpf(3)}
KNOWN = {
    "massless bubble": Known(
        ["-k^2", "-(k+p)^2"], "k", {"p^2": "s"}, massless_bubble, {"s": mpf(-3)}
    ),
    "triangle": Known(
        ["-(k+p)^2", "-(k-q)^2", "-k^2"],
        "k",
        {"p^2": 0, "q^2": 0, "p*q": "s/2"},
        on_shell_triangle,
        {"s": mpf(-5)},
    ),
    "vacuum": Known(["-k^2", "-l^2", "m - (k+l)^2"], "k l", {}, vacuum, {"m": mpf(2)}),
    "massive bubble": Known(
        _BUBBLE, "k", {"p^2": "s"}, massive_bubble(-7), _MASSES | {"s": mpf(-7)}
    ),
    "light-like bubble": Known(_BUBBLE, "k", {"p^2": 0}, massive_bubble(0), _MASSES),
}
SIGNS = [(1, 1, 1), (-1, -1, -1), (1, -1, 1)]
