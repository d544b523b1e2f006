"""The dashboard: `streamlit run app.py`, or `lrp`."""

from lrp_ui.jobs.start_up import start_up

start_up()  # before the slow imports, which would otherwise wait for the compiler at each file

from lrp_ui.navigation import navigate  # noqa: E402

navigate()
