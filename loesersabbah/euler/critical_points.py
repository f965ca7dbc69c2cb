"""The number of masters as the number of critical points, by a Gröbner basis modulo a prime.

For generic exponents, x^nu G^s has as many critical points on the torus as the signed Euler
characteristic says (Huh 2013). An unlucky prime or point can only lose solutions.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from flint import nmod_mat, nmod_mpoly

from dmod.errors import Undecided
from dmod.groebner.modular import ModularBasis, Packed, degree_ring, pack
from dmod.groebner.staircase import standard_monomials
from dmod.resources import report
from dmod.rings import prime_ring
from loesersabbah.euler.samples import Sample, at_lucky, family_samples
from mellin.families.family import Family

System: TypeAlias = Sequence[nmod_mpoly]


def likelihood_system(factors: Sequence[nmod_mpoly], sample: Sample) -> System:
    """nu_e + sum of z_k x_e d_e f_k = 0 and z_k f_k = mu_k, with the z last."""
    size, padding = factors[0].context().nvars(), (0,) * len(factors)
    context = prime_ring(size + len(factors), sample.prime)
    xs, zs = context.gens()[:size], context.gens()[size:]
    scaled = [
        z * context.from_dict({m + padding: c for m, c in f.terms()}) for z, f in zip(zs, factors)
    ]
    whole = sum(scaled[1:], scaled[0])
    slopes = [x * whole.derivative(e) for e, x in enumerate(xs)]
    return [equation + sample.draw() for equation in slopes + scaled]


def parametric_system(family: Family, sample: Sample) -> System:
    return likelihood_system([sample.polynomial(family)], sample)


def momentum_system(family: Family, sample: Sample) -> System:
    """The symbols of the IBP operators: x_e D_e = nu_e and sum x_e q_j.dD_e/dq_i = d delta_ij.

    With a singular Gram matrix these have extra solutions on U = 0. So the unknowns are then
    the components of the loop momenta along the external ones, not their scalar products.
    """
    quadrics = family._quadrics
    matrices, constants, gram = quadrics.evaluated(sample.residue)
    loops, pairs = quadrics.loops, quadrics.pairs()
    inner, outer = range(loops), range(loops, loops + quadrics.externals)
    context = prime_ring(len(pairs) + len(matrices), sample.prime)
    unknown, xs = dict(zip(pairs, context.gens())), context.gens()[len(pairs) :]
    zero = context.constant(0)
    singular = bool(gram) and nmod_mat(gram, sample.prime).rank() < len(gram)

    def product(i: int, j: int) -> nmod_mpoly:
        i, j = min(i, j), max(i, j)
        if i >= loops:
            return zero + gram[i - loops][j - loops]
        if singular and j >= loops:
            return sum((unknown[i, k] * gram[k - loops][j - loops] for k in outer), zero)
        return unknown[i, j]

    system = []
    for x, S, constant in zip(xs, matrices, constants):
        terms = (S[i][j] * (1 + (i != j)) * product(i, j) for i, j in pairs if S[i][j])
        system.append(x * sum(terms, zero + constant) - sample.draw())
    dimension = sample.draw()
    for i in inner:
        form = [sum((S[i][k] * x for S, x in zip(matrices, xs)), zero) for k in (*inner, *outer)]
        for j in (*inner, *outer):
            if singular and j >= loops:
                system.append(sum((form[k] * unknown[k, j] for k in inner), form[j]))
            else:
                terms = (entry * product(k, j) for k, entry in enumerate(form))
                system.append(sum(terms, zero) - dimension * (i == j))
    return system


FORMULATIONS = {"parametric": parametric_system, "momentum": momentum_system}


def count_critical_points(family: Family, formulation: str, seed: int) -> int:
    if not family.sector:
        return int(bool(family.G))
    build = FORMULATIONS[formulation]
    return count_solutions(lambda s: build(family, s), family_samples(family, seed, formulation))


def count_solutions(build: Callable[[Sample], System], source: Iterator[Sample]) -> int:
    """The generic number of solutions of a system, wrong only if two samples are unlucky.

    A whole basis at one sample bounds the number from below. Replaying its productive steps at
    another gives the same leading terms there, hence no more solutions at that sample either.
    """

    def prepared(sample: Sample) -> tuple[ModularBasis, list[Packed], int]:
        system = build(sample)
        basis = ModularBasis(degree_ring(system[0].context().nvars()), sample.prime)
        return basis, [pack(equation) for equation in system], sample.draw()

    for _ in range(5):
        report("critical points: Gröbner basis")
        basis, equations, seed = at_lucky(source, prepared)
        trace = basis.compute(equations, seed)
        standing = standard_monomials([lead[1:] for lead in basis.leads()], basis.ring.size)
        if standing is None:
            continue
        report(f"critical points: confirming {len(standing)} with a second prime")
        basis, equations, seed = at_lucky(source, prepared)
        if basis.replay(equations, trace, seed):
            return len(standing)
    raise Undecided("five pairs of random primes disagreed on the critical points")
