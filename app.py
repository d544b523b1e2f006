"""The dashboard: `streamlit run app.py`, or `lrp`."""

from lrp_ui.navigation import navigate

navigate()
