"""Real faults on the way out, in real processes."""

import json
import os
import resource
import signal
import subprocess
import sys
import time

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")

REDUCE = ("reduce", "bubble", "--integral", "2,1")
NO_SPACE = "error: cannot write standard output: No space left on device\n"


def ended(process):
    out, err = process.communicate()
    return process.returncode, (out or b"").decode(), (err or b"").decode()


def size_limit(size):
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}


def contents(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*"))


@pytest.fixture
def full():
    with open("/dev/full", "wb") as device:
        yield device


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.fixture
def writing_paused(dmod_process, tmp_path):
    """Starts a reduction that has written its drafts, and waits for a reader of its equations."""

    def start(*flags, **options):
        os.mkfifo(tmp_path / "pipe")
        process = dmod_process(*REDUCE, "--equations", "pipe", *flags, cwd=tmp_path, **options)
        while not list(tmp_path.rglob(".dmod-*")):
            assert process.poll() is None, process.communicate()
            time.sleep(0.01)
        return process

    return start


@pytest.mark.parametrize(
    "arguments",
    [
        "reduce bubble --integral 2,1 --format kira",  # it has notes
        "--version",
        "count --help",
        "class sunrise-2 --json",  # it is undecided
    ],
)
def test_a_full_standard_output(dmod_process, full, arguments):
    assert ended(dmod_process(*arguments.split(), stdout=full)) == (2, "", NO_SPACE)


def test_a_closed_standard_output_is_refused_before_the_job(dmod_process, tmp_path):
    process = dmod_process(*REDUCE, "-o", tmp_path / "table", preexec_fn=lambda: os.close(1))
    assert ended(process) == (2, "", "error: cannot write standard output: Bad file descriptor\n")
    assert contents(tmp_path) == []


def test_a_closed_pipe_ends_the_command_in_silence(dmod_process, closed_pipe):
    assert ended(dmod_process("catalog", stdout=closed_pipe)) == (-signal.SIGPIPE, "", "")


@pytest.mark.parametrize(("mode", "unbuffered"), [("ab", ""), ("r+b", "1")])
def test_a_short_write_to_standard_output_is_taken_back(dmod_process, tmp_path, mode, unbuffered):
    (log := tmp_path / "log").write_text("earlier\n")
    variables = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    with open(log, mode) as file:
        file.seek(0, os.SEEK_END)
        process = dmod_process("catalog", stdout=file, stderr=file, env=variables, **size_limit(99))
    assert process.wait() == 2
    assert log.read_text() == "earlier\nerror: cannot write standard output: File too large\n"


def test_a_failing_standard_error_loses_no_result(dmod_process, dmod, full):
    table = dmod(*REDUCE).out
    assert ended(dmod_process(*REDUCE, "--costs", stderr=full)) == (2, table, "")
    assert ended(dmod_process(*REDUCE, preexec_fn=lambda: os.close(2))) == (0, table, "")
    assert ended(dmod_process("class", "sunrise-2", stderr=full)) == (3, "", "")


def test_finished_files_stay_if_their_summary_fails(dmod_process, dmod, full, tmp_path):
    status, _, message = ended(dmod_process(*REDUCE, "-o", "table", stdout=full, cwd=tmp_path))
    assert (status, message) == (2, NO_SPACE[:-1] + "; wrote 'table'\n")
    assert (tmp_path / "table").read_text() == dmod(*REDUCE).out


def test_one_file_too_large_leaves_none_and_prints_the_result(dmod_process, dmod, tmp_path):
    # The list of masters fits, and the rules do not.
    arguments = (*REDUCE, "--integral", "3,1", "--format", "kira")
    status, out, message = ended(dmod_process(*arguments, "-o", tmp_path / "a/b", **size_limit(30)))
    assert (status, out, contents(tmp_path)) == (2, dmod(*arguments).out, [])
    assert "kira_bubble.m': File too large" in message and message.count("\n") == 1


@pytest.mark.parametrize(
    ("number", "status", "message"),
    [(signal.SIGINT, 130, "interrupted\n"), (signal.SIGTERM, -signal.SIGTERM, "terminated\n")],
)
def test_a_signal_while_writing_leaves_nothing(writing_paused, tmp_path, number, status, message):
    process = writing_paused("--format", "kira", "-o", "new")
    process.send_signal(number)
    assert ended(process) == (status, "", message)
    assert contents(tmp_path) == ["pipe"]


def test_neither_a_timeout_nor_an_ignored_signal_stops_the_writing(writing_paused, dmod, tmp_path):
    nohup = {"preexec_fn": lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)}
    process = writing_paused("-o", "table", "--timeout", "1.5", **nohup)
    process.send_signal(signal.SIGHUP)
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(2.3)  # the watchdog would have struck by now
    assert (tmp_path / "pipe").read_text()
    assert process.wait() == 0
    assert (tmp_path / "table").read_text() == dmod(*REDUCE).out


def test_a_file_that_appears_is_kept_beside_ours(writing_paused, dmod, tmp_path):
    process = writing_paused("-o", "table.json", "--json")
    for name in ("table.json", "table-1.json"):
        (tmp_path / name).write_text("theirs")
    (tmp_path / "pipe").read_text()
    status, out, note = ended(process)
    assert (status, json.loads(out)["written"]) == (0, ["pipe", "table-2.json"])
    assert "'table.json' appeared" in note and "'table-2.json'" in note
    assert [path.read_text() for path in tmp_path.glob("*.json")].count("theirs") == 2
    assert json.loads((tmp_path / "table-2.json").read_text()) == dmod(*REDUCE, "--json").json
    assert len(contents(tmp_path)) == 4


def test_a_log_behind_dev_stdout_is_not_replaced(dmod_process, dmod, tmp_path):
    (log := tmp_path / "log").write_text("earlier\n")
    with open(log, "ab") as file:
        assert dmod_process(*REDUCE, "-o", "/dev/stdout", stdout=file).wait() == 0
    assert log.read_text().startswith("earlier\n" + dmod(*REDUCE).out)


def test_a_survey_keeps_whole_lines_only(dmod_process, tmp_path):
    path = tmp_path / "survey"
    arguments = ("survey", "x+1", "x+2", "--threads", "1", "-o", path)
    status, _, message = ended(dmod_process(*arguments, **size_limit(10)))
    assert (status, message.count("\n"), contents(tmp_path)) == (2, 1, [])
    # There is room for one line of about 750 bytes, and not for two.
    assert dmod_process(*arguments, **size_limit(1300)).wait() == 2
    assert json.loads(path.read_text())["name"] == "x+1"


def test_a_terminated_survey_leaves_no_empty_file(dmod_process, tmp_path):
    process = dmod_process("survey", "sunrise-12", "-o", tmp_path / "survey")
    # Its first child shows that the job has begun.
    while not children(process.pid):
        assert process.poll() is None
        time.sleep(0.01)
    process.terminate()
    assert (ended(process), contents(tmp_path)) == ((-signal.SIGTERM, "", "terminated\n"), [])


def children(pid):
    return pytest.importorskip("psutil").Process(pid).children()


STUCK = """
import time
from dmod._kernel import native
watchdog = native.Watchdog(-1, 0, 2**40)
watchdog.leave("all that is known\\n")
time.sleep(100)
"""


def test_what_the_watchdog_leaves_is_whole_or_an_error(full, closed_pipe, tmp_path):
    def stuck(stdout, **options):
        command = [sys.executable, "-c", STUCK]
        return subprocess.Popen(command, stdout=stdout, stderr=subprocess.PIPE, **options)

    with open(tmp_path / "log", "wb") as log:
        processes = [*map(stuck, (subprocess.PIPE, full, closed_pipe)), stuck(log, **size_limit(5))]
    assert list(map(ended, processes)) == [
        (3, "all that is known\n", "undecided: out of time\n"),
        (2, "", NO_SPACE),
        (-signal.SIGPIPE, "", ""),
        (2, "", "error: cannot write standard output: File too large\n"),
    ]
    assert (tmp_path / "log").read_text() == ""
