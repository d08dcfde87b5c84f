"""A copy of a workbook in which some cells of one sheet have new values (Office Open XML, ECMA-376).

The sheet's XML is edited in place, and every other part is copied. So charts stay, and so do the stored values of
formulas, which openpyxl would drop.
"""

import html
import io
import posixpath
import re
import zipfile
from collections.abc import Iterable
from xml.etree import ElementTree

from ..._progress import report_progress
from ._fidelity import left_behind

_ROW = re.compile(rb"<(\w+:|)row\b([^>]*?)(?:/>|>(.*?)</\1row>)", re.DOTALL)
_CELL = re.compile(rb"<(\w+:|)c\b([^>]*?)(?:/>|>(.*?)</\1c>)", re.DOTALL)
_FORMULA = re.compile(rb"<(\w+:|)f\b([^>]*?)(?:/>|>(.*?)</\1f>)", re.DOTALL)
_PLACE = re.compile(rb"""\br=["']([A-Z]*)(\d+)""")
_STYLE = re.compile(rb""" s=["']\d+["']""")
_SHARED = re.compile(rb"""\bsi=["'](\d+)""")
_RANGE = re.compile(r"(?<![A-Za-z])\$?([A-Z]{1,3})(?:\$?\d+|(?=:))(?::\$?([A-Z]{1,3}))?(?![A-Za-z(])")
_CHAIN = re.compile(rb"<[^<>]*calcChain[^<>]*>")  # it lists the formulas, and Excel builds it again
_LETTERS = 26


def with_cells(source: bytes, title: str, changes: Iterable[tuple[int, int, float | None]]) -> bytes:
    """``changes`` are rows and columns, counted from 1, with their values; None is a blank."""
    rows: dict[int, dict[int, float | None]] = {}
    for row, column, value in changes:
        rows.setdefault(row, {})[column] = value
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(source)) as old, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new:
        paths = _sheet_paths(old)
        parts = {name: old.read(name) for name in old.namelist() if not name.endswith("calcChain.xml")}
        parts[paths[title]] = _with_rows(parts[paths[title]], rows)
        for name in ("[Content_Types].xml", "xl/_rels/workbook.xml.rels"):
            parts[name] = _CHAIN.sub(b"", parts[name])
        columns = {column for cells in rows.values() for column in cells}
        stale = [name for name, path in paths.items() if _draws_on(parts.get(path, b""), columns, title, name)]
        if stale:
            parts["xl/workbook.xml"] = _recalculating(parts["xl/workbook.xml"])
        left_behind(stale, "Formulas keep their old values until Excel or LibreOffice works them out again, on")
        for name, content in parts.items():
            new.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
    return output.getvalue()


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:] for link in links}
    paths = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        paths[sheet.get("name", "")] = targets[link]
    return paths


def _with_rows(sheet: bytes, rows: dict[int, dict[int, float | None]]) -> bytes:
    number = 0

    def edited(row: re.Match[bytes]) -> bytes:
        nonlocal number
        place = _PLACE.search(row[2])
        number = int(place[2]) if place else number + 1
        if number % 1000 == 0:
            report_progress("Writing", row.start() / len(sheet))
        if number not in rows:
            return row[0]
        prefix, cells, column = row[1], {}, 0
        for cell in _CELL.finditer(row[3] or b""):
            place = _PLACE.search(cell[2])
            column = _column(place[1].decode()) if place else column + 1
            cells[column] = (
                cell[0] if place else re.sub(rb"c\b", b'c r="%s%d"' % (_letters(column), number), cell[0], count=1)
            )
        for column, value in rows[number].items():
            style = _STYLE.search(cells.get(column, b"").partition(b">")[0])
            content = b"" if value is None else b"<%sv>%r</%sv>" % (prefix, float(value), prefix)
            attributes = b'r="%s%d"%s' % (_letters(column), number, style[0] if style else b"")
            cells[column] = b"<%sc %s>%s</%sc>" % (prefix, attributes, content, prefix)
        return b"<%srow%s>%s</%srow>" % (prefix, row[2], b"".join(cells[each] for each in sorted(cells)), prefix)

    sheet = _ROW.sub(edited, sheet)
    # A shared formula is spelled out in its first cell alone. If that is gone, the others keep just their values.
    spelled = {shared[1] for each in _FORMULA.finditer(sheet) if each[3] and (shared := _SHARED.search(each[2]))}

    def unless_orphaned(formula: re.Match[bytes]) -> bytes:
        shared = _SHARED.search(formula[2])
        return b"" if shared and shared[1] not in spelled else formula[0]

    return _FORMULA.sub(unless_orphaned, sheet)


def _draws_on(sheet: bytes, columns: set[int], title: str, own_title: str) -> bool:
    """Whether a sheet's formulas may use these columns of the sheet ``title``."""
    for formula in _FORMULA.finditer(sheet):
        text = html.unescape((formula[3] or b"").decode(errors="replace"))
        if own_title == title or title.replace("'", "''") in text:
            spans = ((_column(first), _column(last or first)) for first, last in _RANGE.findall(text))
            if "[" in text or any(first <= column <= last for first, last in spans for column in columns):
                return True
    return False


def _recalculating(workbook: bytes) -> bytes:
    """The workbook, asking to be worked out again when it is opened, if it has a place to ask."""
    return re.sub(
        rb"<(\w+:|)calcPr\b", rb'<\1calcPr fullCalcOnLoad="1"', re.sub(rb' fullCalcOnLoad="\w+"', b"", workbook)
    )


def _column(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * _LETTERS**place for place, letter in enumerate(reversed(letters)))


def _letters(column: int) -> bytes:
    higher, last = divmod(column - 1, _LETTERS)
    return (_letters(higher) if higher else b"") + bytes([ord("A") + last])
