"""A class of thirty on one server, on localhost: `python -m benchmarks.classroom`."""

import asyncio
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlencode

import psutil

from benchmarks.client import visit
from benchmarks.common import heading, machine, row
from lrp_core import load, solve
from lrp_core.io.store import Store
from lrp_core.wording.numbers import amount
from tests.browser.driver import Visitor, chromium, dashboard, profile

STUDENTS, ROUNDS, KILLS = 30, 10, 20

KEEPS_SAVING = """
import sys
from pathlib import Path
from lrp_core.io.store import Store
store = Store(Path(sys.argv[1]))
result = store.open(sys.argv[2])
print(flush=True)
while True:
    store.rename(store.save(result, "copy"), "renamed")
"""


async def student(url: str, changes: dict[str, int], answer: str) -> float:
    """Return the seconds from opening the page to seeing this scenario's own answer."""
    start = time.perf_counter()
    async with visit(url, urlencode({"data": "daskin88"} | changes)) as client:
        shown = await client.run()
    assert shown == answer, f"{changes}: the page shows {shown}, not {answer}."
    return time.perf_counter() - start


async def one_round(url: str, number: int) -> list[str]:
    tasks = [
        {"dc_count": 3 + seat % 10, "lost_sale_cost": 500 + 10 * seat + number}
        for seat in range(STUDENTS)
    ]
    base, redraws = load("daskin88"), []
    answers = [amount(solve(base.with_parameters(**t), "exact").total_cost) for t in tasks]
    async with visit(url, page="saved") as bystander:
        work = asyncio.gather(*(student(url, *task) for task in zip(tasks, answers, strict=True)))
        while not work.done():
            start = time.perf_counter()
            await bystander.draw("saved")
            redraws.append(time.perf_counter() - start)
            await asyncio.sleep(0.1)
    figures = (max(await work), statistics.median(redraws), max(redraws))
    return [f"{seconds:.2f}" for seconds in figures]


def redraw(url: str) -> None:
    """Print the time from Enter in a field until the page shows what follows from it."""
    with chromium() as browser:
        for data, name, label, shown in (
            ("daskin150", "Design", "Low yield a", lambda low: f"{75 + low / 4:.1f}%"),
            ("retailer", "Design", "In a shortage", lambda low: f"It delivers {low}% for"),
            ("retailer", "Assumptions", "In a shortage", lambda low: f"It delivers {low}% for"),
        ):
            visitor, times = Visitor(profile(browser), url), []
            page = visitor.open(f"?data={data}").run().sees("proven optimal").page
            if name == "Assumptions":
                visitor.go(name).sees("Up to").settle()
            field = page.get_by_role("spinbutton", name=label)
            for low in range(0, 60, 4):
                field.fill(str(low))
                start = time.perf_counter()
                field.press("Enter")
                page.get_by_text(shown(low)).wait_for()
                page.wait_for_selector("[data-test-script-state=notRunning]")
                times.append(time.perf_counter() - start)
                visitor.settle()
            print(f"A changed input redraws {name} for {data} in {statistics.median(times):.2f} s.")
            visitor.leave()


def kill_while_saving(folder: Path) -> None:
    store = Store(folder)
    key = store.save(solve(load("daskin88")), "first")
    for attempt in range(KILLS):
        earlier = {entry.key for entry in store.listing()[0]}
        command = [sys.executable, "-c", KEEPS_SAVING, str(folder), key]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as saver:
            assert saver.stdout and saver.stdout.readline()
            time.sleep(0.05 + 0.003 * attempt)
            saver.kill()
        entries, damaged = store.listing()
        assert earlier <= {entry.key for entry in entries} and not damaged
    print(f"Killed {KILLS} times while saving: all {len(entries)} scenarios open.")


def main() -> None:
    print(machine())
    with tempfile.TemporaryDirectory() as home, dashboard(home, LRP_SHARED="1") as server:
        redraw(server.url)
        columns = ("slowest answer (s)", "another page, median (s)", "worst (s)", "memory (MB)")
        heading(f"{STUDENTS} visitors at once", "round", *columns)
        for number in range(1, ROUNDS + 1):
            figures = asyncio.run(one_round(server.url, number))
            row([number, *figures, psutil.Process(server.process.pid).memory_info().rss >> 20])
        kill_while_saving(Path(home, "killed"))


if __name__ == "__main__":
    main()
