"""Carry cell formats from one workbook's style table into another's."""

from copy import deepcopy

from lxml import etree

from assa_xl.excel.xlsx.markup import DamageError, Element, M, ensure_child, whole_number

_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs")
_INGREDIENTS = (
    ("fonts", "fontId", "applyFont"),
    ("fills", "fillId", "applyFill"),
    ("borders", "borderId", "applyBorder"),
)
_FIRST_CUSTOM_FORMAT = 164


def _signature(item: Element) -> list[object]:
    return [(element.tag, dict(element.attrib)) for element in item.iter()]


class StyleImport:
    """Only appends to the target's tables, so the formats of its own cells stay as they are."""

    def __init__(self, donor: Element, target: Element) -> None:
        self._donor, self._target = donor, target
        self._cell_formats = {"0": "0"}

    def cell_format(self, index: str) -> str:
        if index not in self._cell_formats:
            item = self._take("cellXfs", index)
            for table, key, switch in _INGREDIENTS:
                item.set(key, self._add(table, self._take(table, item.get(key, "0"))))
                item.set(switch, "1")
            custom = self._donor.find(f"{M}numFmts/*[@numFmtId='{whole_number(item.get('numFmtId', '0'))}']")
            if custom is not None:
                item.set("numFmtId", self._number_format(custom.get("formatCode", "")))
            item.set("xfId", "0")
            self._cell_formats[index] = self._add("cellXfs", item)
        return self._cell_formats[index]

    def conditional_format(self, index: str) -> str:
        item = self._take("dxfs", index)
        for custom in item.iterfind(M + "numFmt"):
            custom.set("numFmtId", self._number_format(custom.get("formatCode", "")))
        return self._add("dxfs", item)

    def _take(self, table: str, index: str) -> Element:
        item = self._donor.find(f"{M}{table}/*[{whole_number(index) + 1}]")
        if item is None:
            raise DamageError("it uses a format that does not exist")
        return deepcopy(item)

    def _add(self, name: str, item: Element) -> str:
        table = ensure_child(self._target, name, after=_ORDER[: _ORDER.index(name)])
        wanted = _signature(item)
        for index, present in enumerate(table):
            if _signature(present) == wanted:
                return str(index)
        table.append(item)
        table.set("count", str(len(table)))
        return str(len(table) - 1)

    def _number_format(self, code: str) -> str:
        for present in self._target.iterfind(f"{M}numFmts/{M}numFmt"):
            if present.get("formatCode") == code:
                return present.get("numFmtId")
        taken = [whole_number(present.get("numFmtId")) for present in self._target.iter(M + "numFmt")]
        free = str(max([_FIRST_CUSTOM_FORMAT - 1, *taken]) + 1)
        self._add("numFmts", etree.Element(M + "numFmt", numFmtId=free, formatCode=code))
        return free
