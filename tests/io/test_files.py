"""The size limit, and writing that survives a kill."""

import os
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_core import InputError
from lrp_core.io.files import MAX_FILE_BYTES, megabytes, read_file, write_atomically
from lrp_core.io.geocoding import index

KILLED = """import os, pathlib, sys
from lrp_core.io.files import write_atomically
os.fsync = lambda _: os._exit(9)
write_atomically(pathlib.Path(sys.argv[1]), b"new")
"""


def test_a_file_one_byte_over_the_limit_is_shown_to_be_larger(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match=r"is 120\.1 MB; the limit is 120 MB"):
        read_file(tmp_path / "big.csv")


@given(st.integers(1, 5000), st.integers(1, 10**6))
def test_no_size_over_a_limit_reads_as_the_limit(limit, excess):
    assert megabytes(limit << 20) == f"{limit:,} MB" != megabytes((limit << 20) + excess)


def test_a_later_save_removes_what_a_kill_left_and_nothing_else(tmp_path, write):
    saved, users_own = write("saved.json", "old"), write(".notes.partial", "mine")
    assert subprocess.run([sys.executable, "-c", KILLED, saved]).returncode == 9
    (left,) = set(tmp_path.iterdir()) - {saved, users_own}
    assert saved.read_text() == "old"

    write_atomically(saved, b"newer")
    assert left.exists()  # so young that its writer could be alive
    for path in (left, users_own):
        os.utime(path, (1e9, 1e9))
    write_atomically(saved, b"newest")
    assert (set(tmp_path.iterdir()), saved.read_text()) == ({saved, users_own}, "newest")


def test_a_look_up_removes_a_half_built_index(tmp_path, write, monkeypatch):
    monkeypatch.setattr(index, "index_folder", lambda: tmp_path)
    places = index.Index("test", 2, lambda: [("a", 1)])
    places.find({"a"})
    os.utime(write(f".{'0' * 16}.partial", "half"), (1e9, 1e9))
    assert places.find({"a"}) == [("a", 1)]
    assert [path.name for path in tmp_path.iterdir()] == ["test.sqlite"]
