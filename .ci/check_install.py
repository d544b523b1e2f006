"""Install the project in a clean environment and use it from another folder.

Without an argument the wheel is built here; any other source, such as a git URL, can be given.
With --lowest, the dependencies are at their lowest declared versions, and each feature is solved.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from tests.browser.driver import Visitor, chromium, dashboard, profile  # noqa: E402


def files_in(folder: Path) -> set[Path]:
    return {path for path in folder.rglob("*") if "__pycache__" not in path.parts}


def lowest_versions() -> str:
    """Return constraints with our dependencies at their lower bounds, and theirs as tested."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lowest = dict(re.findall(r"^([\w-]+)>=([\d.]+)", "\n".join(project["dependencies"]), re.M))
    tested = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    others = [line for line in tested if line.partition("==")[0] not in lowest]
    return "\n".join([*others, *(f"{name}=={version}" for name, version in lowest.items())])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", nargs="*")
    parser.add_argument("--lowest", action="store_true")
    options = parser.parse_args()
    # The dashboard's compilers end a moment after it, and may add one more file to the cache.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        scratch, pip = Path(name), [sys.executable, "-m", "pip"]
        source = options.source
        if not source:
            subprocess.run([*pip, "wheel", "-q", "--no-deps", "-w", name, ROOT], check=True)
            source = [str(wheel) for wheel in scratch.glob("*.whl")]
        if options.lowest:
            (scratch / "lowest.txt").write_text(lowest_versions(), encoding="utf-8")
            source += ["-c", str(scratch / "lowest.txt")]
        venv.create(scratch / "env")
        scripts = scratch / "env" / ("Scripts" if os.name == "nt" else "bin")
        python = scripts / ("python.exe" if os.name == "nt" else "python")
        install = [*pip, "--python", python, "install", "-q", "--no-compile", *source]
        subprocess.run(install, check=True)
        installed, cache = files_in(scratch / "env"), {"NUMBA_CACHE_DIR": str(scratch / "cache")}

        solve = [scripts / "lrp", "solve", "daskin49"]
        printed = subprocess.check_output(solve, cwd=scratch, env=os.environ | cache, text=True)
        assert "307,069.26, proven optimal" in printed, printed
        if options.lowest:
            cases = [python, ROOT / ".ci" / "solve_cases.py"]
            subprocess.run(cases, cwd=scratch, env=os.environ | cache, check=True)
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
    versions = "lowest" if options.lowest else "newest"
    print(f"The installed command and dashboard work on the {versions} versions allowed.")


if __name__ == "__main__":
    main()
