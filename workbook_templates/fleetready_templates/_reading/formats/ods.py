"""OpenDocument spreadsheets (.ods), as a stream."""

import re
from datetime import datetime
from xml.parsers import expat
from zipfile import ZipFile

from fleetready_templates._reading.cells import UNCACHED, Cell, ErrorCell, Formatted, Grid
from fleetready_templates._reading.formats.builder import GridBuilder, place
from fleetready_templates._reading.limits import check_bytes, check_extent
from fleetready_templates._reading.numbers import typed_number

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ELAPSED = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read_ods(archive: ZipFile) -> list[Grid]:
    content = _Content()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = content.start
    parser.EndElementHandler = content.end
    parser.CharacterDataHandler = content.characters
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    return content.grids


class _Content:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.builder = GridBuilder("", False, ())
        self.style = ""
        self.hidden_styles: set[str] = set()
        self.row = self.column = self.length = 0
        self.row_attributes: dict[str, str] = {}
        self.line: list[Cell] = []
        self.cell: dict[str, str] = {}
        self.text: list[str] = []
        self.in_paragraph = False
        # Comments and drawings have paragraphs too, which are not the cell's.
        self.asides = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.asides or tag == "office:annotation" or tag.startswith("draw:"):
            self.asides += 1
        elif tag in _CELLS:
            self.cell, self.text, self.length = attributes, [], 0
        elif tag == "text:p":
            self.in_paragraph = True
            self.text.append("\n")
        elif tag in ("text:s", "text:tab", "text:line-break"):
            self.text.append(" " * min(int(attributes.get("text:c", 1)), 100))
        elif tag == "table:table-row":
            self.row_attributes, self.line, self.column = attributes, [], 0
        elif tag == "table:table":
            hidden = attributes.get("table:style-name") in self.hidden_styles
            self.builder = GridBuilder(attributes.get("table:name", ""), hidden, self.grids)
            self.row = 0
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def characters(self, text: str) -> None:
        if self.in_paragraph and not self.asides:
            self.text.append(text)
            self.length += len(text)
            check_bytes(self.length, streamed=False)

    def end(self, tag: str) -> None:
        if self.asides:
            self.asides -= 1
        elif tag == "text:p":
            self.in_paragraph = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table:table-row":
            repeats = int(self.row_attributes.get("table:number-rows-repeated", 1))
            hidden = self.row_attributes.get("table:visibility", "visible") != "visible"
            if self.line:
                check_extent(rows=repeats, cells=repeats * len(self.line))
                for row in range(self.row, self.row + repeats):
                    self.builder.add(row, list(self.line), hidden)
            self.row += repeats
        elif tag == "table:table":
            self.grids.append(self.builder.grid())

    def _end_cell(self) -> None:
        repeats = int(self.cell.get("table:number-columns-repeated", 1))
        cell = _value(self.cell, "".join(self.text))
        if cell is not None:
            for column in range(self.column, self.column + repeats):
                place(self.line, column, cell)
        down = int(self.cell.get("table:number-rows-spanned", 1)) - 1
        across = int(self.cell.get("table:number-columns-spanned", 1)) - 1
        if down or across:
            self.builder.merges.append(
                (self.row, self.column, self.row + down, self.column + across)
            )
        self.column += repeats


def _value(attributes: dict[str, str], paragraphs: str) -> Cell:
    kind, text = attributes.get("office:value-type"), paragraphs.strip()
    if attributes.get("calcext:value-type") == "error":
        return ErrorCell(text)
    if kind in ("float", "currency"):
        return _as_shown(float(attributes["office:value"]), text)
    if kind == "percentage":
        return Formatted(float(attributes["office:value"]), percent=True)
    if kind == "date":
        return datetime.fromisoformat(attributes["office:date-value"])
    if kind == "boolean":
        return attributes["office:boolean-value"] == "true"
    if kind == "time" and (elapsed := _ELAPSED.fullmatch(attributes["office:time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in elapsed.groups()[1:])
        total = days * 24 + hours + minutes / 60 + seconds / 3600
        return Formatted(-total if elapsed[1] else total, unit="hours")
    if kind is None and not paragraphs and "table:formula" in attributes:
        return UNCACHED
    return attributes.get("office:string-value") or text or None


def _as_shown(value: float, text: str) -> float:
    """The file keeps the text that was shown, which tells what the format adds."""
    if text[:1] != "0" and text.replace(".", "").isdigit():
        return value
    if re.fullmatch(r"\d[-\d ]*\d", text) and float(re.sub(r"\D", "", text)) == value:
        return Formatted(value, digits=re.sub(r"\d", "0", text))
    typed = typed_number(text)
    if typed and typed.unit:
        # A format that shows thousands says 천원 of the digits shown, not of the value.
        near = any(n is not None and abs(n - value) <= 0.5 for n in (typed.point, typed.comma))
        return Formatted(value, unit=typed.unit) if near else value
    return value
