"""The command among shells, pipes, full disks and impatient fingers."""

import errno
import io
import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from lrp_core import write_report
from lrp_core.analysis.batch import Solver
from lrp_core.cli import main
from lrp_core.commands import interrupts
from lrp_core.commands import solve as solve_command
from tests.samples import INPUTS, ROOT

WRITERS = {
    "import daskin49 -o out.json": "out.json",
    "report daskin49 -o first.json -o out.json": "out.json",
    "hand-ins ann.json -o out.csv": "out.csv",
    "routes daskin49 --set vehicle_capacity=200000 -o out.json": "out.json",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, solved49):
    monkeypatch.chdir(tmp_path)
    write_report(solved49, "ann.json", student="Ann")


def test_import_writes_utf8_and_spares_its_inputs(lrp, write):
    table = write("towns.csv", "Name,x,y,Demand\nŁódź,0,0,5\nKöln,3,4,7\n")
    assert lrp("import", table, "-o", "towns.json")[:2] == (0, "towns.json\n")
    assert Path("towns.json").read_bytes() == lrp("import", table)[1].encode("utf-8")
    assert json.loads(Path("towns.json").read_bytes())["customers"][0]["id"] == "Łódź"
    for output, message in [
        ("./towns.json", "is one of the inputs"),
        ("towns.xlsx", "must end in .json"),
        ("nowhere/towns.json", "Cannot write"),
    ]:
        code, out, error = lrp("import", "towns.json", "-o", output)
        assert (code, out, message in error) == (2, "", True)


def test_wildcards_that_the_shell_left_are_expanded(lrp, solved49):
    Path("class [a]").mkdir()
    for student in ("Cy", "Bo"):
        write_report(solved49, f"class [a]/{student}.json", student=student)
    rows = lrp("hand-ins", "class [a]/*.json", "an?.json")[1].splitlines()[1:]
    assert [row.split()[0] for row in rows] == ["Bo", "Cy", "Ann"]
    assert lrp("report", "*/*.json", "-o", "both.html")[0] == 0
    assert lrp("report", "a*.json", "-o", "ann.json")[0] == 2
    assert lrp("import", INPUTS / "clean.cs?")[1] == lrp("import", INPUTS / "clean.csv")[1]
    assert "matches 2 files" in lrp("solve", "*/*.json")[2]
    assert lrp("hand-ins", "*.jsn") == (2, "", 'No file matches "*.jsn".\n')


@pytest.mark.parametrize("command", WRITERS)
def test_files_come_before_printing_and_a_closed_pipe_is_no_fault(command, monkeypatch):
    if command.startswith("routes"):
        pytest.importorskip("pyvrp")

    class ClosedPipe(io.StringIO):
        found_the_file = None

        def write(self, _text):
            self.found_the_file = Path(WRITERS[command]).exists()
            raise BrokenPipeError(errno.EPIPE, "Broken pipe")

    monkeypatch.setattr(sys, "stdout", output := ClosedPipe())
    monkeypatch.setattr(sys, "stderr", ClosedPipe())
    assert (main(command.split()), output.found_the_file) == (0, True)


def test_the_table_is_printed_even_if_its_file_cannot_be_written(lrp):
    code, out, error = lrp("hand-ins", "ann.json", "-o", "nowhere/marks.csv")
    assert (code, "Ann" in out, error.startswith("Cannot write")) == (2, True, True)


def in_a_process(*arguments, **streams):
    settings = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": ""}
    return subprocess.run([sys.executable, "-m", "lrp_core", *arguments], env=settings, **streams)


def test_notices_sent_to_a_closed_pipe_do_not_cost_the_file():
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing) as pipe:
        arguments = "import", INPUTS / "clean.csv", "-o", "out.json"
        assert in_a_process(*arguments, stdout=pipe, stderr=pipe).returncode == 0
    assert "customers" in json.loads(Path("out.json").read_bytes())


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("flags", [[], ["-o", "out.json"]], ids=["long", "short"])
def test_output_to_a_full_disk_is_said_in_one_line(flags):
    with Path("/dev/full").open("w") as full:
        ended = in_a_process("import", "daskin150", *flags, stdout=full, stderr=subprocess.PIPE)
    assert ended.returncode == 2
    assert ended.stderr == b"Cannot write the output: No space left on device.\n"


@pytest.fixture
def pressed_twice(monkeypatch, solved49):
    """A search during which Ctrl-C is pressed, and pressed again while it is stopping."""
    handled, pressed = threading.Semaphore(0), interrupts.INTERRUPTS._pressed

    def counted(*arguments):
        handled.release()
        pressed(*arguments)

    def search(_solver, _scenario, stop, _progress):
        signal.raise_signal(signal.SIGINT)
        assert stop.wait(60) and handled.acquire(timeout=60)
        signal.raise_signal(signal.SIGINT)
        assert handled.acquire(timeout=60)
        return solved49

    monkeypatch.setattr(interrupts.INTERRUPTS, "_pressed", counted)
    monkeypatch.setattr(Solver, "solve", search)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def test_ctrl_c_again_while_stopping_or_printing_keeps_the_design(lrp, pressed_twice, monkeypatch):
    summary = solve_command.summary
    monkeypatch.setattr(interrupts, "REPEAT_SECONDS", 600)
    monkeypatch.setattr(
        solve_command, "summary", lambda found: signal.raise_signal(signal.SIGINT) or summary(found)
    )
    code, out, error = lrp("solve", "daskin49")
    assert (code, "307,069.26" in out, error.count("Stopped")) == (0, True, 1)


def test_a_later_ctrl_c_gives_up(lrp, pressed_twice, monkeypatch):
    monkeypatch.setattr(interrupts, "REPEAT_SECONDS", 0)
    assert lrp("solve", "daskin49")[:2] == (130, "")
