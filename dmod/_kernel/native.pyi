"""Long calls release the GIL, and call `checkpoint` about every 25 ms; it raises to stop them."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

# Per term, the component and the exponents as 16-bit numbers; then the coefficients.
Packed: TypeAlias = tuple[bytes, list[int]]
Checkpoint: TypeAlias = Callable[[], None]

class Ring:
    def __init__(
        self,
        variables: int,
        order: Sequence[Sequence[int]],
        grading: Sequence[int],
        derivatives: Sequence[tuple[int, int]],
        shifts: Sequence[tuple[int, int, int]],
        homogenizer: int,
        /,
    ) -> None: ...

class Options:
    randomized: bool
    sugar: bool
    seed: int
    paired_components: int
    degree_limit: int

class Trace:
    def generators_used(self) -> list[int]: ...

class Basis:
    def __init__(self, ring: Ring, prime: int, /) -> None: ...
    def compute(
        self, generators: Sequence[Packed], options: Options, threads: int, check: Checkpoint, /
    ) -> Trace: ...
    def replay(
        self,
        generators: Sequence[Packed],
        trace: Trace,
        options: Options,
        threads: int,
        check: Checkpoint,
        /,
    ) -> bool: ...
    def assume(self, monic_basis: Sequence[Packed], /) -> None: ...
    def leads(self) -> bytes: ...
    def reduced(self, paired: int, threads: int, check: Checkpoint, /) -> list[Packed]: ...
    def unpaired(self, paired: int, /) -> list[Packed]: ...
    def normal_forms(
        self, polynomials: Sequence[Packed], threads: int, check: Checkpoint, /
    ) -> list[Packed]: ...
    def minimal_polynomial(
        self, factor: Packed, start: Packed, limit: int, threads: int, check: Checkpoint, /
    ) -> list[int]: ...

Shift: TypeAlias = Sequence[int]
Coefficient: TypeAlias = Sequence[tuple[Sequence[int], int]]  # per term: index factors, a number

class Recurrences:
    def __init__(
        self, prime: int, relations: Sequence[Sequence[tuple[Shift, Coefficient]]], /
    ) -> None: ...
    def within(
        self, unknowns: Sequence[Shift], check: Checkpoint, /
    ) -> list[tuple[int, list[int]]]: ...

class LinearSystem:
    def __init__(
        self,
        recurrences: Recurrences,
        unknowns: Sequence[Shift],
        instances: Sequence[tuple[int, Shift]],
        /,
    ) -> None: ...
    def reduce(
        self, point: Sequence[int], targets: Sequence[int], threads: int, check: Checkpoint, /
    ) -> list[tuple[list[int], list[int]]]: ...
    def solved(self) -> list[bool]: ...
    def needed(
        self, targets: Sequence[int], seed: int, threads: int, check: Checkpoint, /
    ) -> list[int]: ...

class Watchdog:
    def __init__(self, signal_pipe: int, seconds: float, memory: float, /) -> None: ...
    def leave(self, output: str, /) -> None: ...
    def stop(self) -> None: ...

def instruction_sets() -> list[str]: ...
def instruction_set() -> str: ...
def use_instruction_set(name: str, /) -> None: ...
