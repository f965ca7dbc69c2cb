"""Whole processes under a stopwatch."""

import json
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mellin import Family

DOCS = Path(__file__).parent.parent / "docs"


class Run(NamedTuple):
    """What one process took, and printed."""

    seconds: float  # the limit, if it was cut off
    megabytes: float
    finished: bool
    output: str

    @property
    def json(self) -> Any:
        return json.loads(self.output)

    def __str__(self) -> str:
        return f"{self.seconds:.2f}" if self.finished else f"> {self.seconds:.3g}"


def timed(command: Sequence[str], text: str = "", limit: float = 120, quiet: bool = False) -> Run:
    """Run a command with `text` as its input, for at most `limit` seconds."""
    log = subprocess.DEVNULL if quiet else None
    with tempfile.TemporaryFile("w+") as source, tempfile.TemporaryFile("w+") as output:
        source.write(text)
        source.seek(0)
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=source, stdout=output, stderr=log, start_new_session=True
        )
        timer = threading.Timer(limit, os.killpg, (process.pid, signal.SIGKILL))
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        if status and seconds < limit:
            raise RuntimeError(f"{' '.join(command)} failed")
        output.seek(0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Run(min(seconds, limit), megabytes, not status, output.read())


def fastest(*measurements: Callable[[], Run], repeats: int = 3, patience: float = 10) -> list[Run]:
    """The fastest run of each. They take turns, so that a slow spell of the machine hits all. One
    that takes longer than `patience` seconds is not repeated."""
    best = [measure() for measure in measurements]
    for _ in range(repeats - 1):
        best = [
            min(run, m()) if run.seconds < patience else run for run, m in zip(best, measurements)
        ]
    return best


def gain_text(peer: Run, ours: Run) -> str:
    """How many times faster we are."""
    return "> " * (not peer.finished) + f"{peer.seconds / ours.seconds:.1f}"


def mean_text(gains: Sequence[float]) -> str:
    """A summary of some gains."""
    mean = statistics.geometric_mean(gains)
    return f"{mean:.1f}x as a geometric mean, and {min(gains):.1f}x at least"


def dmod(command: str, source: Family | str, flags: str = "", limit: float = 120) -> Run:
    """Run one of our commands, with JSON output."""
    text = json.dumps(source.to_dict()) if isinstance(source, Family) else ""
    words = [command, "-" if text else str(source), "--json", *flags.split()]
    return timed([sys.executable, "-m", "loesersabbah", *words], text, limit)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
