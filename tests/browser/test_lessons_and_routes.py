from playwright.sync_api import expect

from lrp_core import load, route, solve, write_report


def test_watching_a_ga(visitor):
    visitor.open().press("Watch a GA").sees("Watch again")
    expect(visitor.page.get_by_test_id("stException")).to_have_count(0)


def test_an_exercise_hides_its_answer_and_opens_its_scenario(visitor):
    visitor.open("exercises").sees("Short, or unsteady?")
    assert "313,599" not in visitor.main.inner_text()
    visitor.main.get_by_text("Show the answer").first.click()
    visitor.sees("313,599")
    visitor.button("Open its scenario").first.click()
    visitor.sees("Watch a GA").run().sees("306,767")


def test_a_damaged_hand_in_stops_nothing(visitor, write, tmp_path):
    write_report(solve(load("daskin49")).named("HW1"), tmp_path / "HW1.json")
    visitor.open("hand_ins").upload([tmp_path / "HW1.json", write("torn.json", "{")])
    visitor.sees("307,069").sees("Damaged or altered")


def test_routes_are_shown_and_survive_a_reload(visitor):
    expected = route(load("daskin49").with_parameters(vehicle_capacity=30000))
    visitor.open("routes").press("Try 30,000").run().sees(f"{expected.total_cost:,.0f}")
    visitor.reload().sees(f"{expected.total_cost:,.0f}").sees("307,069")
