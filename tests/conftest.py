import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, is_hypothesis_test, settings

from dmod import limits
from loesersabbah.cli import run

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("DMOD_EXAMPLES", 30)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def dmod(capsys):
    """Runs the command in this process."""

    def command(*arguments):
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return command


# A child that outlives a killed test run still ends by itself.
_SECONDS, _BYTES = 120, 8 * 2**30
_BOUNDED = f"""
import resource, signal
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored
signal.alarm({_SECONDS})
resource.setrlimit(resource.RLIMIT_DATA, ({_BYTES}, {_BYTES}))
from loesersabbah.cli import main
main()
"""


@pytest.fixture
def dmod_process():
    """Starts the command as a process, bounded in time and memory, and ends it after the test."""
    started = []

    def start(*arguments, **options):
        command = [sys.executable, "-c", _BOUNDED, *map(str, arguments)]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        started.append(subprocess.Popen(command, start_new_session=True, **pipes | options))
        return started[-1]

    yield start
    for process in started:
        with process, suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def pytest_collection_modifyitems(items):
    for item in items:
        function = getattr(item, "function", None)
        if is_hypothesis_test(function) and not hasattr(function, "counts_its_cases"):
            raise pytest.UsageError(f"{item.nodeid} is a property, so it needs @mostly_nontrivial")


@pytest.fixture(autouse=True)
def bounded(request):
    """A fault that makes a computation endless fails its test, and does not hang the suite."""
    is_slow = request.node.get_closest_marker("slow")
    with limits(timeout=None if is_slow else _SECONDS, memory=_BYTES):
        yield


@pytest.fixture
def in_shared_folder(tmp_path_factory, monkeypatch):
    """Works in one folder for the whole run, so that a survey is made once and then resumed."""
    folder = tmp_path_factory.getbasetemp() / "shared"
    folder.mkdir(exist_ok=True)
    monkeypatch.chdir(folder)
