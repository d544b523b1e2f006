"""A watched run on a projector."""

from playwright.sync_api import expect

# For each picture that the browser paints: how many curves and how many maps are on it.
COUNT_DRAWINGS = """() => {
  window.painted = [];
  const count = (key) =>
    [...document.querySelectorAll(`[class*=st-key-][class*=_${key}] .plot-container`)].filter(
      (drawing) =>
        drawing.querySelector(".trace path") &&
        drawing.checkVisibility({ visibilityProperty: true })
    ).length;
  const look = () => {
    painted.push([count("curve"), count("map")]);
    requestAnimationFrame(look);
  };
  look();
}"""


def test_a_watched_run_fits_a_projector_and_never_blinks(visitor):
    visitor.page.set_viewport_size({"width": 1280, "height": 720})
    visitor.open().press("Watch a GA").sees("Watch again")
    visitor.chart("curve"), visitor.chart("map")
    visitor.page.evaluate(COUNT_DRAWINGS)
    expect(visitor.button("Replay")).to_be_visible()
    visitor.settle().sees("Flat from generation")
    for shown in (
        visitor.field("Mutation rate"),
        visitor.button("Watch again"),
        visitor.main.get_by_text("Overlay earlier runs"),
        visitor.main.get_by_text("Flat from generation"),
        visitor.chart("curve"),
    ):
        expect(shown).to_be_in_viewport(ratio=0.99)
    assert {tuple(counts) for counts in visitor.page.evaluate("painted")} == {(1, 1)}
    expect(visitor.page.locator(".last-frame")).to_have_count(0)
