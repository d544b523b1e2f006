"""The paper's experiments: its 48 rows, run again."""

import streamlit as st

from lrp_core.analysis.batch import Solver
from lrp_core.classroom import paper
from lrp_core.classroom.tables import paper_table
from lrp_core.entered.keys import DRAWN, MAX_SEED
from lrp_core.entered.matching import matching_inputs
from lrp_core.entered.saving import varied_inputs
from lrp_core.io.datasets import CREDIT
from lrp_ui.navigation import enter_page
from lrp_ui.state.session import open_on_design
from lrp_ui.widgets import display, inputs, tables
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.messages import bullets, plain
from lrp_ui.widgets.running import study

enter_page()
display.title("The paper's experiments", f"The 48 rows of {plain(paper.CITATION)}, run again.")
st.warning(f"**{paper.MISMATCH}** {plain(paper.fixed_cost_finding())}")
with st.container(horizontal=True, vertical_alignment="bottom"):
    seed = inputs.number("Seed", 0, MAX_SEED, width=160, binding=remembered("paper_seed", 0))
    experiments = study("paper", seed, paper.run_experiments, "Run all 48", Solver("exact", seed))
if experiments:
    seed = experiments[0].exact.seed
    st.info(bullets(paper.findings(experiments)))
st.caption(plain(f"{paper.yield_statement(seed)} {paper.GAIN}"))

rows = paper.published_rows()
tables.searchable(paper_table(rows, experiments or []), "paper")
with st.container(horizontal=True, vertical_alignment="bottom"):
    row = inputs.select(
        "Row",
        rows,
        format_func=lambda r: f"{r.nodes} nodes, row {r.row}",
        width=240,
        binding=remembered("paper_row", rows[0], rows),
    )
    if st.button("Open on the Design page"):
        entered = matching_inputs(row.before_yields).entering(yields=DRAWN, yield_seed=seed)
        solved = next((each.exact for each in experiments or [] if each.published == row), None)
        open_on_design(varied_inputs(solved, entered) if solved else entered, solved)
st.caption(CREDIT)
