"""Short polynomials are written term by term, since python-flint never frees its text."""

from random import Random

from flint import fmpq, fmpq_mpoly

from dmod import rings
from dmod.syntax.printing import as_text, flint_text

RING = rings.ring(("x", "y1", "m"))


def test_the_text_is_that_of_flint():
    random = Random(0)
    numbers = [1, -1, 11, -21, fmpq(1, 2), fmpq(-1, 11), 10**30]
    for length in [0, 1, 1, 2, 3, 9, 400] * 40:
        degree = random.choice([1, 2, 12])
        exponents = (tuple(random.randrange(degree) for _ in range(3)) for _ in range(length))
        polynomial = RING.from_dict({each: random.choice(numbers) for each in exponents})
        assert as_text(polynomial) == str(polynomial)


def test_flint_writes_only_long_polynomials():
    class Watched(fmpq_mpoly):
        def str(self):
            written.append(len(self))
            return super().str()

    written = []
    for power in (2, 10):
        as_text(Watched(sum(RING.gens(), 1) ** power, RING))
    assert written == [286]


def test_seeds_keep_their_text():
    x, alpha = rings.ring(("x", "α")).gens()
    for value in (x - alpha, (x + alpha + 1) ** 20, (), ((x,),), ((x, 0 * x), (alpha / 2, -x))):
        assert flint_text(value) == str(value)
