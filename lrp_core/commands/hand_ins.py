"""`lrp hand-ins`."""

from argparse import Namespace
from pathlib import Path

from lrp_core.analysis.batch import Solver
from lrp_core.classroom.hand_ins import HandIn, check_hand_ins
from lrp_core.classroom.tables import hand_in_table
from lrp_core.commands.terminal import watched_batch
from lrp_core.io.files import read_file, write_atomically
from lrp_core.io.sources import read_source
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.model.errors import InputError
from lrp_core.reports.csv_tables import csv_bytes
from lrp_core.reports.tables import plain_text


def run(options: Namespace) -> None:
    output = options.output and Path(options.output)
    if output and output.suffix.lower() != ".csv":
        raise InputError(f'The table "{output.name}" must end in .csv.')
    if output and options.against and output.resolve() == Path(options.against).resolve():
        raise InputError(f'The table would replace "{options.against}". Give it another name.')
    baseline = read_source(options.against, {}, Choices()).scenario if options.against else None
    files, unread = [], []
    for name in options.files:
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
    print(plain_text(table))
    if output:
        try:
            write_atomically(output, csv_bytes(table))
        except OSError as error:
            raise InputError(f'Cannot write "{output}": {error.strerror}.') from None
