"""Which unit numbers without one are in: by a column of units beside them, or by their size."""

import re
from collections.abc import Iterable

import pandas as pd

from gisrisk.errors import InputError
from gisrisk.inputs.fields import Field
from gisrisk.inputs.lists import several
from gisrisk.inputs.units import Measure, unit_key
from gisrisk.inputs.values import as_text, is_blank

# The first few are what a shapefile leaves of "units".
_UNIT_WORD = r"(u|un|uni|units?|uom|unitofmeasure|од|одвим|одиниц[яі](виміру)?|ед|едизм)"


def unit_column(field: Field, header: str, table: pd.DataFrame, *, only_its_own: bool) -> pd.Series | None:
    """The cells of the column that gives the unit of ``header``, like ``DiameterUnits``. Empty ones are None."""
    assert field.measure
    names, found = [unit_key(name) for name in (header, field.name, *field.aliases)], []
    for other in table.columns.drop(header):
        key = unit_key(re.sub("[,:]", "", other))
        if not (match := re.fullmatch(rf"(.*?){_UNIT_WORD}", key) or re.fullmatch(r"(?:units?|uom)(?:of)?(.+)", key)):
            continue
        cells, stem = as_text(table[other]), match[1]
        cells = cells.where(~cells.map(is_blank), None)
        # A column that is only called "unit" comes last: it may be another field's, or name a compressor unit.
        fits = [name == stem or (len(stem) > 2 and name.startswith(stem)) for name in names]
        fits.append(not stem and not only_its_own)
        if any(fits) and any(unit_key(cell) in field.measure.units for cell in cells.dropna().unique()):
            found.append((fits.index(True), cells))
    return min(found, key=lambda each: each[0])[1] if found else None


def likely_units(measure: Measure, cells: Iterable[object], among: Iterable[str] = ()) -> list[str]:
    """Those in which most of the cells are usual values, from the largest unit. By default the usual ones are tried."""
    filled = [cell for cell in cells if not is_blank(cell)]
    by_size = {measure.unit(unit): unit for unit in reversed([*among] or measure.usual or [measure.example_unit])}
    counts = {unit: sum(_is_likely(measure, unit, cell) for cell in filled) for unit in by_size.values()}
    fitting = [unit for size, unit in by_size.items() if not size.offset and counts[unit] > 0.9 * max(counts.values())]
    return sorted(fitting, key=lambda unit: -measure.unit(unit).scale)


def unit_advice(field: Field, cells: Iterable[object]) -> tuple[str, str]:
    """The unit to put in an example, and a sentence about the others. Pasted unread, it errs on the safe side."""
    assert field.measure
    fitting = likely_units(field.measure, cells)
    others = f" They could also be in {' or '.join(fitting[1:])}." if len(fitting) > 1 else ""
    return fitting[0] if fitting else "...", others


def _is_likely(measure: Measure, unit: str, cell: object) -> bool:
    try:
        return all(map(measure.is_likely, several(measure, cell, unit, None) or [measure.parse(cell, unit)]))
    except InputError:
        return False
