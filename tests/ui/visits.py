"""What a visitor does on the Data page, without the page."""

from lrp_core.io.tables.importer import import_tables
from lrp_ui.data.importing import cells_of
from lrp_ui.state import uploading


def towns(demand=100):
    rows = f"Graz,47.07,15.44,{demand}\nLinz,48.31,14.29,30\nWien,48.21,16.37,400\n"
    return f"name,lat,lon,demand\n{rows}".encode()


def imported(intake):
    return import_tables(cells_of(intake, {}), intake.choices)


def starting_inputs(desk):
    return uploading.starting_inputs(desk, imported(desk.intake))
