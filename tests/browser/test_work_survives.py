import time
from urllib.parse import urlsplit

from playwright.sync_api import expect

from lrp_ui.state.storage.work_file import WorkFile
from tests.browser.driver import Visitor, dashboard, profile
from tests.browser.test_design import LONG_RUN
from tests.samples import INPUTS


def on_disk(home, holds):
    for _ in range(600):
        if any(holds(WorkFile(path).read()) for path in home.glob("work/*/*.sqlite")):
            return
        time.sleep(0.1)
    raise AssertionError("The work was never written.")


def test_a_reload_a_second_tab_and_starting_afresh(visitor, context):
    visitor.open().enter("Number of DCs", 4).run().sees("367,559").reload()
    expect(visitor.metric("Total cost")).to_have_text("367,559")
    other = Visitor(context, visitor.url).open().sees("367,559").enter("Number of DCs", 6).run()
    visitor.reload().sees("367,559").shows({"Number of DCs": 4})
    other.reload().sees("307,069").leave()
    visitor.press("Start afresh").press("Clear it all").sees("Candidate sites")
    visitor.reload().shows({"Number of DCs": 6})
    expect(visitor.button("Runs")).to_be_disabled()


def test_a_run_goes_on_through_a_reload(visitor):
    visitor.open(LONG_RUN).press("Run").sees("bound").reload()
    visitor.press("Stop").sees("cut short")


def test_a_link_wins_and_what_it_replaced_can_be_had_back(visitor):
    visitor.open().enter("Number of DCs", 4).run().open("?low_yield=35")
    visitor.shows({"Number of DCs": 6, "Low yield a": 35}).press("Bring them back")
    visitor.shows({"Number of DCs": 4, "Low yield a": 60})


def test_a_killed_server_comes_back_with_each_visitors_own_work(browser, context, home):
    with dashboard(home, LRP_SHARED="1") as server:
        one = Visitor(context, server.url).open("data").upload(INPUTS / "clean.csv")
        one.press("Use this data").enter("Number of DCs", 2).run()
        cost = one.metric("Total cost").inner_text()
        one.go("Risk", "What can fail").tab("Lose a DC").run().sees("Extra cost")
        on_disk(home, lambda work: work.studies)
    with dashboard(home, port=urlsplit(server.url).port, LRP_SHARED="1"):
        one.page.wait_for_selector("[data-test-connection-state=CONNECTED]")
        one.settle().shows({"Number of DCs": 2}).sees("Extra cost")
        one.go("Design").sees(cost).go("Data").sees("clean.csv").sees("9,075")
        other = Visitor(profile(browser), server.url).open(f"?{urlsplit(one.page.url).query}")
        expect(other.metric("Customers")).to_have_text("49")
        one.leave()
        other.leave()


def test_a_kill_during_a_save_harms_nothing(context, home, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, pathlib\n"
        "def fsync(descriptor, real=os.fsync):\n"
        "    if pathlib.Path('die').exists():\n"
        "        os.ftruncate(descriptor, 100)\n"
        "        os.kill(os.getpid(), 9)\n"
        "    real(descriptor)\n"
        "os.fsync = fsync\n"
    )
    with dashboard(home, PYTHONPATH=str(tmp_path)) as server:
        visitor = Visitor(context, server.url).open().run().save("First")
        visitor.enter("Number of DCs", 4).run().sees("367,559")
        on_disk(home, lambda work: len(work.runs) == 2)
        (home / "die").touch()
        visitor.press("Save").button("Save scenario").click()
        assert server.process.wait(60) != 0
        visitor.page.close()
    with dashboard(home) as server:
        visitor = Visitor(context, server.url).open().sees("367,559").go("Saved").sees("First")
        expect(visitor.main).not_to_contain_text("damaged")
        visitor.press("Open").sees("307,069").leave()
