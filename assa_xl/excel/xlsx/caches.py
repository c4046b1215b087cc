"""Charts and pivot tables keep copies of cells. After a write these must not show the old numbers."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from lxml import etree

from assa_xl.cells import Area, CellError, Value
from assa_xl.excel.xlsx import limits, markup
from assa_xl.excel.xlsx.book import Book, Tab
from assa_xl.excel.xlsx.formula_index import positions
from assa_xl.excel.xlsx.links import links
from assa_xl.excel.xlsx.markup import TRUE, Element, M, local_name
from assa_xl.excel.xlsx.references import mentions
from assa_xl.excel.xlsx.sheet import Sheet

C = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_CACHES = ("numCache", "strCache", "multiLvlStrCache", "dlblRangeCache", "lvl")
_REFRESHED = {C + "numRef": C + "numCache", C + "strRef": C + "strCache"}


@dataclass
class Sources:
    """The cells that caches copy, and which of them are new. Sheets go by their names in lower case."""

    book: Book
    sheets: Mapping[str, Sheet]
    written: list[Area]
    changed: set[str]
    _read: dict[Area, list[Value] | None] = field(default_factory=dict, init=False)

    def area(self, reference: str) -> Area | None:
        area = Area.parse(reference)
        sheet = self.sheets.get(area.sheet.lower()) if area else None
        return area._replace(sheet=sheet.name) if area and sheet else None

    @cached_property
    def _written_on(self) -> dict[str, list[Area]]:
        by_sheet: dict[str, list[Area]] = {}
        for area in self.written:
            by_sheet.setdefault(area.sheet.lower(), []).append(area)
        return by_sheet

    def was_written(self, area: Area) -> bool:
        return any(map(area.overlaps, self._written_on.get(area.sheet.lower(), ())))

    @cached_property
    def _changed_tables(self) -> set[str]:
        archive = self.book.archive
        found = (link for key in self.changed for link in links(archive, self.sheets[key].part, "table"))
        return {archive.xml(link.part).get("displayName", "").lower() for link in found}

    def may_have_changed(self, formulas: Iterable[str]) -> bool:
        """Errs towards yes: any mention of a changed sheet counts, directly or through names."""
        found = mentions(formulas, self.book.names)
        direct = found.sheets & self.changed or found.words & self._changed_tables
        return bool(self.changed and (direct or found.unbounded))

    def values(self, area: Area) -> list[Value] | None:
        """None unless the area is one row or column in which every formula has a stored result."""
        if area not in self._read:
            self._read[area] = self._values(area)
        return self._read[area]

    def _values(self, area: Area) -> list[Value] | None:
        if min(area.height, area.width) > 1 or area.height * area.width > limits.MAX_CHART_POINTS:
            return None
        sheet = self.sheets[area.sheet.lower()]
        with self.book.archive.reading(f"sheet '{sheet.name}'"):
            values, formulas = {at: sheet.value(*at) for at in positions(area)}, sheet.formulas()
        unknown = any(value is None and at in formulas for at, value in values.items())
        return None if unknown else list(values.values())


def _charts(book: Book, tabs: Iterable[Tab]) -> Iterator[str]:
    for tab in tabs:
        for drawing in links(book.archive, tab.part, "drawing"):
            found = links(book.archive, drawing.part)
            yield from (link.part for link in found if link.kind in ("chart", "chartEx"))


def refresh_charts(sources: Sources, tabs: Iterable[Tab]) -> None:
    archive = sources.book.archive
    for part in dict.fromkeys(_charts(sources.book, tabs)):
        chart = archive.xml(part)
        changes = [_refresh(reference, sources) for reference in list(chart.iter("{*}f"))]
        if any(changes):
            archive.put_xml(part, chart)


def _refresh(reference: Element, sources: Sources) -> bool:
    """Returns whether the chart changed."""
    text, holder = reference.text or "", reference.getparent()
    area = sources.area(text)
    if not (sources.was_written(area) if area else sources.may_have_changed([text])):
        return False
    caches = [child for child in holder if local_name(child) in _CACHES]
    values = sources.values(area) if area and holder.tag in _REFRESHED else None
    if values is None:
        for cache in caches:
            holder.remove(cache)
        return bool(caches)
    if not caches:
        caches.append(etree.SubElement(holder, _REFRESHED[holder.tag]))
        reference.addnext(caches[0])
    return _fill(caches[0], values)


def _fill(cache: Element, values: list[Value]) -> bool:
    numeric = cache.tag == C + "numCache"
    points = {str(at): text for at, value in enumerate(values) if (text := _point(value, numeric)) is not None}
    old = {point.get("idx"): point.findtext(C + "v") for point in cache.iterfind(C + "pt")}
    if old == points and cache.find(f"{C}ptCount[@val='{len(values)}']") is not None:
        return False
    etree.strip_elements(cache, C + "pt", C + "ptCount", C + "extLst")
    etree.SubElement(cache, C + "ptCount", val=str(len(values)))
    for at, text in points.items():
        etree.SubElement(etree.SubElement(cache, C + "pt", idx=at), C + "v").text = text
    return True


def _point(value: Value, numeric: bool) -> str | None:
    if isinstance(value, float):
        return repr(value).removesuffix(".0") if numeric else f"{value:.15g}"
    if value is None or numeric:
        return "#N/A" if value == CellError("#N/A") else None
    return str(value).upper() if isinstance(value, bool) else markup.escape(str(value))


def refresh_pivots(sources: Sources) -> None:
    archive = sources.book.archive
    for part in sources.book.linked("pivotCacheDefinition"):
        pivot = archive.xml(part)
        ranges = pivot.iter(M + "worksheetSource", M + "rangeSet")
        if pivot.get("refreshOnLoad") not in TRUE and any(_source_changed(item, sources) for item in ranges):
            pivot.set("refreshOnLoad", "1")
            archive.put_xml(part, pivot)


def _source_changed(source: Element, sources: Sources) -> bool:
    sheet = markup.unescape(source.get("sheet", "")).lower()
    return sheet in sources.changed or sources.may_have_changed([source.get("name", "")])
