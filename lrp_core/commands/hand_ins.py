"""`lrp hand-ins`: check a class's saved scenarios."""

from argparse import Namespace
from pathlib import Path

from lrp_core.analysis.batch import Solver
from lrp_core.classroom.hand_ins import HandIn, check_hand_ins
from lrp_core.classroom.tables import hand_in_table
from lrp_core.commands.paths import check_target, expand_wildcards, one_file
from lrp_core.commands.terminal import watched_batch
from lrp_core.io.files import read_file, write_output
from lrp_core.io.sources import read_source
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.model.errors import InputError
from lrp_core.reports.csv_tables import csv_bytes
from lrp_core.reports.tables import plain_text


def run(options: Namespace) -> None:
    output = Path(options.output) if options.output else None
    against = one_file(options.against) if options.against else None
    if output:
        check_target(output, ".csv", [against] if against else [])
    baseline = read_source(against, {}, Choices()).scenario if against else None
    files, unread = [], []
    for name in expand_wildcards(options.files):
        try:
            files.append(read_file(name))
        except InputError as error:
            unread.append(HandIn(Path(name).name, mark=f"Damaged. {error}"))
    table = hand_in_table(
        [
            *watched_batch(Solver("exact"), lambda batch: check_hand_ins(files, baseline, batch)),
            *unread,
        ]
    )
    try:
        if output:
            write_output(output, csv_bytes(table))
    finally:  # the table is worth seeing even if its file cannot be written
        print(plain_text(table))
