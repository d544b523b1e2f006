"""The sheets that hold the inputs in an exported workbook. The importer finds them by name."""

PARAMETERS = "Inputs"
CUSTOMERS = "Input customers"
SITES = "Input sites"
DISTANCES = "Input distances"
SUPPLIERS = "Input suppliers"
HAULS = "Input hauls"
RATES = "Input rates"
CROSSINGS = "Input crossings"
PRODUCTS = "Input products"
MATRICES = (DISTANCES, HAULS, RATES)
TABLES = (CUSTOMERS, SITES, SUPPLIERS, PRODUCTS, CROSSINGS, *MATRICES)
LEDGER = "Input ledger"  # a row for each lane that was billed
FIT = "Input fit"  # the fitted values, and what the ledger set aside
CREDITS = "Input credits"  # a row for each geocoder that gave coordinates
UNUSED = "Input not used"  # a row for each part of the user's files that the import did not use

PLACEHOLDER = "placeholder"  # the note beside a parameter that an import made up
