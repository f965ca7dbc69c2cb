import errno
import os
import threading

import pytest

from dmod.runtime.descriptors import write_whole


def test_a_pipe_that_does_not_block_gets_everything():
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    data, received = os.urandom(2**20), []
    with open(reader, "rb") as pipe:
        thread = threading.Thread(target=lambda: received.append(pipe.read()))
        thread.start()
        with open(writer, "wb"):
            write_whole(writer, data)
        thread.join()
    assert received == [data]


@pytest.mark.parametrize(("foreign", "left"), [(b"", b"old"), (b"theirs", b"oldoutheirs")])
def test_only_our_own_part_is_taken_back(tmp_path, monkeypatch, foreign, left):
    (log := tmp_path / "log").write_bytes(b"old")
    write = os.write

    def filling_up(descriptor, data):
        if data == b"ours":
            return write(descriptor, b"ou")
        write(descriptor, foreign)
        raise OSError(errno.ENOSPC, "No space left on device")

    with open(log, "ab") as file, monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(os, "write", filling_up)
        write_whole(file.fileno(), b"ours")
    assert log.read_bytes() == left
