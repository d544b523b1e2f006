"""What a visitor does on the Data page, without the page."""

from lrp_core.io.tables.importer import import_tables
from lrp_ui.data.importing import cells_of
from lrp_ui.state import uploading


def towns(demand=100):
    rows = f"Graz,47.07,15.44,{demand}\nLinz,48.31,14.29,30\nWien,48.21,16.37,400\n"
    return f"name,lat,lon,demand\n{rows}".encode()


def imported(draft):
    return import_tables(cells_of(draft, {}), draft.choices)


def starting_inputs(work):
    return uploading.starting_inputs(work, imported(work.draft))
