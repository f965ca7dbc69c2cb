import os
import re
import signal
import socket
import ssl
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from peers import needs

from dmod import Undecided, limits
from dmod.runtime import clusters
from loesersabbah import reduce_integrals

distributed = pytest.importorskip("distributed")

LOCAL = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
TARGETS = [(3, 3, 2, -2, -2), (1, 1, 1, -4, 0)]

# dask's command line, in a Python that cannot import any of our packages.
WITHOUT_DMOD = """
import sys
sys.modules.update(dict.fromkeys(["dmod", "mellin", "loesersabbah"]))
from dask.__main__ import main
main()
"""


@pytest.fixture
def without_dmod(tmp_path):
    started = []

    def start(*arguments):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-c", WITHOUT_DMOD, *arguments, *local]
        started.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def both_commands(dmod, tmp_path):
    """The status and the error of each command that takes a scheduler."""

    def run(address):
        survey = ("survey", "bubble", "--output", tmp_path / "survey.jsonl")
        commands = (survey, ("reduce", "bubble", "--integral", "2,1"))
        outcomes = [dmod(*command, "--scheduler", address) for command in commands]
        assert not any("Traceback" in outcome.err for outcome in outcomes)
        return {(outcome.status, outcome.err.splitlines()[-1]) for outcome in outcomes}

    return run


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def test_probes_are_spread_and_outlive_a_killed_worker(tmp_path):
    expected = reduce_integrals("sunrise-2", TARGETS)
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        done = []

        def kill_during_a_round(message):
            if not done and message.endswith(" probes") and int(message.split()[-4]) > 5000:
                counts = client.run(lambda dask_worker: dask_worker.state.executed_count)
                done.extend(counts.values())
                holder = max(counts, key=counts.get)
                os.kill(client.run(os.getpid)[holder], signal.SIGKILL)

        with limits(progress=kill_during_a_round):
            address = cluster.scheduler_address
            found = reduce_integrals("sunrise-2", TARGETS, scheduler=address, workdir=tmp_path)
    assert len(done) == 2 and min(done) > 0
    assert found.format() == expected.format()
    assert reduce_integrals("sunrise-2", TARGETS, workdir=tmp_path).costs["probes"] == 0


def test_no_workers_and_then_one_without_dmod(both_commands, without_dmod, monkeypatch):
    monkeypatch.setattr(clusters, "WORKER_PATIENCE", 0.1)
    with distributed.LocalCluster(n_workers=0, **LOCAL) as cluster:
        address = cluster.scheduler_address
        ((status, message),) = both_commands(address)
        assert status == 3 and f"the scheduler '{address}' has had no workers" in message
        without_dmod("worker", address, "--no-nanny", "--nthreads", "1")
        while not cluster.scheduler.workers:
            time.sleep(0.05)
        ((status, message),) = both_commands(address)
        assert status == 2 and "the worker 'tcp://127.0.0.1:" in message and "lacks" in message


def test_a_scheduler_without_dmod(both_commands, without_dmod):
    port = free_port()
    without_dmod("scheduler", "--port", str(port))
    address = f"tcp://127.0.0.1:{port}"
    message = f"error: the scheduler '{address}' lacks this release of dmod; install it there"
    assert both_commands(address) == {(2, message)}


def test_a_scheduler_that_goes_away(monkeypatch):
    monkeypatch.setattr(clusters, "_CONNECTION_SECONDS", 1)
    cluster = distributed.LocalCluster(n_workers=0, **LOCAL)

    def close(message):
        if message.startswith("recording"):
            cluster.close()

    with cluster, pytest.raises(Undecided, match="went away"), limits(progress=close):
        reduce_integrals("bubble", [(2, 1)], scheduler=cluster.scheduler_address)


def test_addresses_that_are_none(both_commands, monkeypatch):
    monkeypatch.setattr(clusters, "_CONNECTION_SECONDS", 0.2)
    for address in (f"tcp://127.0.0.1:{free_port()}", "nonsense://127.0.0.1:1", ""):
        for status, message in both_commands(address):
            assert status == 2 and "scheduler" in message


def test_a_tls_address_without_a_key(both_commands):
    ((status, message),) = both_commands(f"tls://127.0.0.1:{free_port()}")
    assert status == 2 and "no TLS key" in message


@needs("openssl")
def test_the_manuals_recipe_admits_only_the_holder_of_the_key(tmp_path, dmod, monkeypatch):
    psutil = pytest.importorskip("psutil")
    page = (Path(__file__).parents[2] / "docs" / "clusters.md").read_text()
    make_key, settings, scheduler, worker, job = re.findall(r"```sh\n(.*?)```", page, re.DOTALL)
    # Look before starting them: a recipe that has lost these would listen on every interface.
    for server, host in ((scheduler, "$SCHEDULER"), (worker, "$WORKER")):
        assert f'--host "{host}"' in server and "--dashboard-address 127.0.0.1:0" in server
    port = free_port()
    variables = os.environ | {"SCHEDULER": "127.0.0.1", "WORKER": "127.0.0.1", "PORT": str(port)}
    variables["PATH"] = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    shell = {"shell": True, "cwd": tmp_path, "env": variables | {"HOME": str(tmp_path)}}
    subprocess.run(make_key, **shell, check=True, capture_output=True)
    servers = [
        subprocess.Popen(settings + step, **shell, stderr=subprocess.PIPE, start_new_session=True)
        for step in (scheduler, worker)
    ]
    try:
        assert any(b"Registered to" in line for line in servers[1].stderr)
        done = subprocess.run(settings + job, **shell, capture_output=True, text=True, timeout=100)
        assert (done.returncode, done.stderr) == (0, "")
        assert done.stdout == dmod("reduce", "kite", "--integral", "2,1,1,1,1").out

        parents = [psutil.Process(server.pid) for server in servers]
        processes = [each for one in parents for each in (one, *one.children(recursive=True))]
        sockets = [each for process in processes for each in process.net_connections()]
        assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}

        # This stranger trusts the scheduler, so it is the scheduler that says no.
        stranger = ssl.create_default_context(cafile=tmp_path / "dmod-tls" / "cert.pem")
        stranger.check_hostname = False
        with (
            socket.create_connection(("127.0.0.1", port), timeout=60) as connection,
            suppress(ssl.SSLError, ConnectionError),
            stranger.wrap_socket(connection) as encrypted,
        ):
            assert encrypted.recv(1) == b""  # a client that is admitted is greeted
        monkeypatch.setattr(clusters, "_CONNECTION_SECONDS", 0.3)
        plain = f"tcp://127.0.0.1:{port}"
        assert dmod("reduce", "bubble", "--integral", "2,1", "--scheduler", plain).status == 2
    finally:
        for server in servers:
            with server:
                os.killpg(server.pid, signal.SIGKILL)
