"""Random polynomials, operators and families."""

from hypothesis import strategies as st

from mellin import Family


def texts(names, degree=2, terms=3):
    """Sums of products in any order, so that operators are not in normal order."""
    factors = st.lists(st.sampled_from(names), max_size=degree)
    term = st.builds(
        lambda c, f: "*".join([f"({c})", *f]), st.integers(-4, 4).filter(bool), factors
    )
    return st.lists(term, min_size=1, max_size=terms).map(" + ".join)


def operators(algebra, degree=2, terms=3):
    return texts([str(g) for g in algebra.gens()], degree, terms).map(algebra)


@st.composite
def graphs(draw, most_edges=5):
    """The edges and the legs of a connected graph, with self-loops and multiple edges."""
    size = draw(st.integers(1, 4))
    vertex = st.integers(0, size - 1)
    ends = [(draw(st.integers(0, v - 1)), v) for v in range(1, size)]
    ends += draw(st.lists(st.tuples(vertex, vertex), min_size=1, max_size=most_edges - len(ends)))
    masses = st.sampled_from([0, 0, "m", "M", 3])
    legs = draw(st.lists(vertex, min_size=2, max_size=3))
    return [(*pair, draw(masses)) for pair in ends], {f"p{i}": v for i, v in enumerate(legs, 1)}


@st.composite
def complete_families(draw):
    """One loop with up to two external momenta, or two loops with up to one; either sign."""
    loops, externals = draw(st.sampled_from([(1, 0), (1, 1), (1, 2), (2, 0), (2, 1)]))
    flows = {
        (1, 0): ["k"],
        (1, 1): ["k", "k+p"],
        (1, 2): ["k", "k+p", "k-q"],
        (2, 0): ["k", "l", "k-l"],
        (2, 1): ["k", "l", "k-l", "k+p", "l+2*p"],
    }[loops, externals]
    kept = flows[: draw(st.integers(loops, len(flows)))]
    signs, masses = st.sampled_from([1, -1, 2]), st.sampled_from([0, 1, 3, "m"])
    denominators = [f"{draw(signs)}*(({flow})^2 - {draw(masses)})" for flow in kept]
    values = st.sampled_from([-1, 2, 5, "s"])
    rules = {product: draw(values) for product in ["p^2", "p*q", "q^2"][: 2 * externals - 1]}
    family = Family.from_denominators(
        denominators,
        ["k", "l"][:loops],
        ["p", "q"][:externals],
        kinematics=rules if externals else None,
    )
    return family.completed()._whole
