"""`lrp yields`: estimate each supplier's shortages from purchase orders."""

from argparse import Namespace

from lrp_core.analysis.order_records import OrderRecord, order_records
from lrp_core.commands.options import notify, pairs
from lrp_core.commands.paths import one_file
from lrp_core.commands.terminal import print_json
from lrp_core.io.files import read_file
from lrp_core.io.tables.purchase_orders import find_orders
from lrp_core.io.tables.reading.choices import SET, Choices, flag_text
from lrp_core.reports.order_tables import HOW_SURE, estimate_table, record_name
from lrp_core.reports.tables import plain_text

_USING = "In a scenario with a period, these flags set them. Without suppliers, leave the name out."


def run(options: Namespace) -> None:
    columns = pairs(options.column, "--column KEY=HEADER")
    choices = Choices(columns=columns, decimal=options.decimal, encoding=options.encoding)
    orders = find_orders(read_file(one_file(options.orders)), choices)
    records, notices = order_records(orders)
    notify([orders.reading, *notices])
    if options.json:
        print_json([record.to_dict() for record in records])
        return
    refusals = [f"{record_name(record)}: {record.refusal}" for record in records if record.refusal]
    flags = [_flags(record) for record in records if record.parameters]
    sections = [plain_text(estimate_table(records)), "\n".join(refusals)]
    sections += [HOW_SURE, "\n".join([_USING, *flags])] if flags else []
    print(*filter(None, sections), sep="\n\n")


def _flags(record: OrderRecord) -> str:
    prefix = f"{record.supplier}." if record.supplier else ""
    return " ".join(flag_text(SET, prefix + k, str(v)) for k, v in record.parameters.items())
