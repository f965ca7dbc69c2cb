"""What a reduction has cost."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any

STAGES = ("masters", "selection", "recording", "probes", "reconstruction", "check")


@dataclass
class Costs:
    """`equations` were selected, and a probe takes so many `products`. `probes` were computed, and
    `stored_probes` came from the work folder."""

    seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(STAGES, 0.0))
    equations: int = 0
    products: int = 0
    probes: int = 0
    stored_probes: int = 0

    @contextmanager
    def timed(self, stage: str) -> Iterator[None]:
        """Add the block's time to a stage, less what the block adds to others."""
        start, before = time.perf_counter(), sum(self.seconds.values())
        try:
            yield
        finally:
            inner = sum(self.seconds.values()) - before
            self.seconds[stage] += time.perf_counter() - start - inner

    def to_dict(self) -> dict[str, Any]:
        """For JSON."""
        return asdict(self) | {"seconds": {k: round(v, 4) for k, v in self.seconds.items()}}
