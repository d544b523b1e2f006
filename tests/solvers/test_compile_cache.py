"""On a copy of the package with two small kernels, one of which calls the other."""

import os
import shutil
import socket
import subprocess
import sys
from contextlib import suppress

import numba
import pytest

from tests.samples import ROOT

PATIENCE = 60  # seconds before a wait counts as endless
CALLED = """from lrp_core.solvers.jit.compiled import inner
@inner
def factor() -> int:
    return 2
"""
CALLER = """from lrp_core.solvers.bound.called import factor
from lrp_core.solvers.jit.compiled import kernel
@kernel
def scaled(number: int) -> int:
    return factor() * number
"""
USE = """from lrp_core.solvers.search.caller import scaled
print(scaled(10), "loaded" if scaled.stats.cache_hits else "compiled")
"""
ENDLESS_COMPILE = """import socket
socket.create_connection(("127.0.0.1", {port})).recv(1)
"""
WARM_UP = """from lrp_core.solvers.jit.warm_up import warm_up
warm_up()["ga"].wait()
"""
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))\n"


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(
        ROOT / "lrp_core", tmp_path / "lrp_core", ignore=shutil.ignore_patterns("__pycache__")
    )
    (tmp_path / "lrp_core/solvers/bound/called.py").write_text(CALLED)
    (tmp_path / "lrp_core/solvers/search/caller.py").write_text(CALLER)
    return tmp_path


def use(copy, first=""):
    settings = os.environ | {"NUMBA_CACHE_DIR": str(copy / "cache")}
    command = [sys.executable, "-B", "-c", first + USE]
    return subprocess.check_output(command, cwd=copy, env=settings, text=True).strip()


def test_editing_a_kernel_in_another_folder_recompiles_its_caller(copy):
    assert [use(copy), use(copy)] == ["20 compiled", "20 loaded"]
    (copy / "lrp_core/solvers/bound/called.py").write_text(CALLED.replace("2", "3"))
    assert use(copy) == "30 compiled"


def test_each_python_and_numba_keeps_a_cache_of_its_own(copy):
    use(copy)
    (folder,) = copy.glob("cache/*")
    assert f"-{sys.implementation.cache_tag}-numba-{numba.__version__}-" in folder.name


def test_an_emptied_file_costs_one_recompile(copy):
    use(copy)
    for ending in ("nbi", "nbc"):
        next(copy.glob(f"cache/*/*/*.{ending}")).write_bytes(b"")
        assert use(copy) == "20 compiled"
    assert use(copy) == "20 loaded"


def test_with_nowhere_to_write_the_installation_is_left_alone(copy):
    (copy / "cache").write_text("not a folder")
    assert use(copy) == "20 compiled"
    assert list(copy.rglob("*.nb?")) == []


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file sizes")
def test_a_full_disk_costs_a_recompile(copy):
    assert use(copy, FULL_DISK) == "20 compiled"


@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_compilers_in_the_background_end_with_the_process_that_started_them(copy, ending):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(PATIENCE)
        endless = ENDLESS_COMPILE.format(port=listener.getsockname()[1])
        for module in ("search/local_search.py", "bound/ascent.py"):
            (copy / "lrp_core/solvers" / module).write_text(endless)
        settings = os.environ | {"NUMBA_CACHE_DIR": str(copy / "cache")}
        with subprocess.Popen([sys.executable, "-c", WARM_UP], cwd=copy, env=settings) as parent:
            try:
                compilers = [listener.accept()[0], listener.accept()[0]]
            finally:
                getattr(parent, ending)()
    with compilers[0], compilers[1]:
        for connection in compilers:
            connection.settimeout(PATIENCE)
            with suppress(ConnectionResetError):  # how Windows reports a process that has ended
                assert connection.recv(1) == b""
