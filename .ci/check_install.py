"""Install the project in a clean environment and use it from another folder.

Without an argument the wheel is built here; any other source, such as a git URL, can be given.
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from tests.browser.driver import Visitor, chromium, dashboard, profile  # noqa: E402


def files_in(folder: Path) -> set[Path]:
    return {path for path in folder.rglob("*") if "__pycache__" not in path.parts}


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch, pip = Path(name), [sys.executable, "-m", "pip"]
        source = sys.argv[1:]
        if not source:
            subprocess.run([*pip, "wheel", "-q", "--no-deps", "-w", name, ROOT], check=True)
            source = [str(wheel) for wheel in scratch.glob("*.whl")]
        venv.create(scratch / "env")
        scripts = scratch / "env" / ("Scripts" if os.name == "nt" else "bin")
        target = ["--python", str(next(scripts.glob("python*")))]
        subprocess.run([*pip, *target, "install", "-q", "--no-compile", *source], check=True)
        installed, cache = files_in(scratch / "env"), {"NUMBA_CACHE_DIR": str(scratch / "cache")}

        solve = [scripts / "lrp", "solve", "daskin49"]
        printed = subprocess.check_output(solve, cwd=scratch, env=os.environ | cache, text=True)
        assert "307,069.26, proven optimal" in printed, printed
        with (
            dashboard(scratch / "home", command=[scripts / "lrp"], **cache) as server,
            chromium() as browser,
        ):
            visitor = Visitor(profile(browser), server.url)
            visitor.open("paper").sees("In 47 of 48 rows")
            visitor.open().run().sees("307,069")
            visitor.leave()
        # So it also works where that folder is read-only.
        assert files_in(scratch / "env") == installed, "Something was written into the install."
    print("The installed command and dashboard work.")


if __name__ == "__main__":
    main()
