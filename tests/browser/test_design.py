import re

from playwright.sync_api import expect

from lrp_core import load, solve

LONG_RUN = "?method=ga-paper&generations=1000000&random_start=true&time_limit=600"
WATCH_REPLAY = """() => new MutationObserver(() => {
    window.replayed ||= document.body.textContent.includes("Pause");
}).observe(document.body, {subtree: true, childList: true, characterData: true})"""


def points_on(chart, name):
    script = "(c, name) => c._fullData?.find(trace => trace.name == name)?.x.length"
    for _ in range(100):  # a growing chart is empty for a moment at each redraw
        if points := chart.last.evaluate(script, name):
            return points
    return 0


def test_run_shows_the_figures_the_map_and_the_curve(visitor):
    assert points_on(visitor.open().chart("map"), "Customers") == 49
    visitor.run()
    expect(visitor.metric("Total cost")).to_have_text("307,069")
    expect(visitor.metric("Quality")).to_have_text("proven optimal")
    expect(visitor.metric("Customers dropped")).to_have_text("8")
    expect(visitor.chart("map").locator(".annotation-text")).to_have_count(6)
    assert points_on(visitor.chart("map"), "Dropped") == 8
    for name in ("Best", "Population mean", "Lower bound"):
        assert points_on(visitor.chart("curve"), name) > 2
    for key in ("map", "curve"):
        expect(visitor.chart(key)).to_be_in_viewport(ratio=1)

    visitor.page.evaluate(WATCH_REPLAY)
    visitor.button("Replay").click()
    visitor.page.wait_for_function("window.replayed")
    expect(visitor.button("Replay")).to_be_visible()
    visitor.settle().page.get_by_role("slider").press("Home")
    first = f"{solve(load('daskin49')).history[0].best_cost:,.0f}"
    expect(visitor.sees(f"best {first}").metric("Total cost")).to_have_text(first)
    expect(visitor.metric("Quality")).to_contain_text("within")


def test_a_second_run_shows_what_the_change_did(visitor):
    visitor.open().run().sees("307,069").enter("Number of DCs", 4).run()
    visitor.sees("Since run 1: Number of DCs P 6 → 4. Costs 60,489 more").sees("+60,489")
    was, now = (set(solve(load("daskin49").with_parameters(dc_count=n)).open_sites) for n in (6, 4))
    assert points_on(visitor.chart("map"), "DC closed") == len(was - now)
    assert points_on(visitor.chart("map"), "DC opened") == len(now - was)
    for key in ("map", "curve"):
        expect(visitor.chart(key)).to_be_in_viewport(ratio=1)
    visitor.run().sees("the same inputs. Costs the same. The same DCs.")

    visitor.press("Runs").page.locator(".st-key-back_1 button").click()
    expect(visitor.shows({"Number of DCs": 6}).metric("Total cost")).to_have_text("307,069")
    visitor.settle().press("Runs").page.locator(".st-key-compare_2 button").click()
    visitor.sees("Run 2 against Run 1. Costs 60,489 more")


def test_the_keyboard_keeps_its_place(visitor):
    visitor.open().button("Run").press("Enter")
    expect(visitor.sees("307,069").settle().button("Run")).to_be_focused()
    for offered in ("daskin49", "Typed"):
        name = visitor.press("Save").page.get_by_role("textbox", name="Name")
        expect(name).to_be_focused()
        expect(name).to_have_js_property("selectionStart", 0)
        expect(name).to_have_js_property("selectionEnd", len(offered))
        visitor.page.keyboard.type("Typed\n")
        expect(visitor.page.get_by_role("dialog")).to_have_count(0)
    visitor.go("Saved").sees("Typed (2)")


def test_a_changed_input_marks_the_result_stale_and_both_survive_a_page_change(visitor):
    visitor.open().run().sees("307,069").enter("Number of DCs", 4).sees("Stale")
    visitor.go("Saved").sees("Saved scenarios").go("Design").sees("307,069").sees("Stale")
    visitor.run().sees("367,559")


def test_the_curve_grows_and_stop_keeps_the_best_even_across_pages(visitor):
    visitor.open(LONG_RUN).press("Run").sees(re.compile(r"Generation [\d,]+: best"))
    first = visitor.main.get_by_text(re.compile(r"Generation [\d,]+: best")).inner_text()
    expect(visitor.main).not_to_contain_text(first)
    assert points_on(visitor.chart("live"), "Best") > 1
    visitor.go("Data").sees("Your data").go("Design").choose("Data set", "Daskin 88").press("Stop")
    expect(visitor.metric("Customers")).to_have_text("88")
    visitor.choose("Data set", "Daskin 49").sees("cut short").sees("of optimal")


def test_a_link_reproduces_the_settings(visitor):
    visitor.open().choose("Data set", "Daskin 88").enter("Low yield a", 10).enter(
        "Number of DCs", 3
    )
    expect(visitor.page).to_have_url(re.compile("dc_count=3"))
    visitor.page.reload()
    expected = solve(load("daskin88").with_parameters(dc_count=3, low_yield=10))
    visitor.run().sees(f"{expected.total_cost:,.0f}")


def test_a_click_on_the_map_closes_a_dc(visitor):
    visitor.open().run().sees("307,069")
    visitor.click_place("Austin", visitor.button("Force closed"))
    visitor.press("Force closed").sees("Stale").run()
    expected = solve(load("daskin49").with_forced_sites(closed=["Austin, TX"]))
    visitor.sees(f"{expected.total_cost:,.0f}")


def test_an_impossible_scenario_is_explained(visitor):
    visitor.open("?capacity=100&lost_sale_cost=none&seed=x").sees("in the link was not used").run()
    visitor.sees("Demand of 247,052 must be served, but 6 DCs can give a capacity of at most 600")
