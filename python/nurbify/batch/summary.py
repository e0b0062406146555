"""The table of a batch's results."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path

from .job import Record, write_whole

FIGURES = ["points", "shape", "faces", "control_points", "tolerance", "within_pct", "mean", "rms", "max"]
COLUMNS = ["scan", "status", "model", *FIGURES, "seconds", "message"]


def inert(cell: object) -> object:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    if isinstance(cell, str) and (cell.lstrip().startswith(tuple("=+-@")) or cell.startswith(tuple("\t\r\n"))):
        return "'" + cell
    return cell


def write_summary(records: Iterable[Record], path: Path) -> None:
    text = io.StringIO()
    table = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    table.writerow(COLUMNS)
    for record in records:
        cells = record.get("figures", {}) | record
        table.writerow(inert(cells.get(column, "")) for column in COLUMNS)
    write_whole(path, text.getvalue())
