"""A sheet of parameters: a key in one column and its value in the next."""

from lrp_core.io.spelling import fold
from lrp_core.io.tables.cells.grid import Grid, as_text
from lrp_core.io.tables.cells.numbers import read_number
from lrp_core.io.tables.reading.choices import DECIMAL_MARKS
from lrp_core.io.tables.reading.language.cell_words import NULL
from lrp_core.io.tables.reading.log import Doubt, Log
from lrp_core.model.errors import InputError
from lrp_core.model.parameters import PARAMETERS, Value
from lrp_core.model.validation import valid_parameters

_KEYS = {
    fold(name): key for key, parameter in PARAMETERS.items() for name in (key, parameter.label)
}


def read_parameters(grid: Grid, log: Log) -> dict[str, Value]:
    parameters: dict[str, Value] = {}
    decimal = DECIMAL_MARKS.get(log.choices.decimal or "")
    for line, row in zip(grid.lines, grid.rows, strict=True):
        first = next(at for at, cell in enumerate(row) if cell != "")
        name, cell = as_text(row[first]), [*row, ""][first + 1]
        where, reading = f"{grid.place}, line {line}", read_number(cell)
        if fold(name) not in _KEYS or cell == "":
            if line != grid.lines[0]:
                log.note(
                    f'{where}: "{name}" is no parameter with a value; not used.', Doubt.SERIOUS
                )
            continue
        number, word = reading.value(decimal or "."), fold(as_text(cell))
        value = number if number == number else None if word in NULL else word
        try:
            if reading.ambiguous and not decimal:
                raise InputError(f'"{cell}" is ambiguous. Enter it as a number, not as text.')
            parameters |= valid_parameters({_KEYS[fold(name)]: value})
        except InputError as error:
            for problem in error.within(where).problems:
                log.refuse(problem)
    return parameters
