"""formula-lite.xlsm with each sheet ten times over, as ten populations that share one clock and one set of buttons."""

import re
import zipfile

from pyopenvba import ExcelFile

from tests.legacy.replay.standins.book import vba_project

COPIES = [f" - {k}" for k in range(2, 11)]  # what the copies add to a sheet's name
STEP = re.compile(r' *Sheets\("[^"]+"\)\.(?:Select\s+Range.*?Transpose:=False|Range\S+ClearContents)\s*?\n', re.DOTALL)
SHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"


def macros(original):
    """Each paste is repeated for each copy."""

    def repeated(step):
        text = step[0].replace('"Latest"', '"B3:B114"')
        return step[0] + "".join(re.sub(r'(Sheets\("[^"]+)', rf"\1{suffix}", text) for suffix in COPIES)

    with ExcelFile(original) as file:
        source = re.sub(r"Attribute .*\n", "", file.get_module("Module1"))
    return {"Module1": STEP.sub(repeated, source)}


def tenfold(original, path):
    """Works on the XML, as writing so many formulas through a library takes longer than the benchmark."""
    with zipfile.ZipFile(original) as file:
        parts = {name: file.read(name) for name in file.namelist()}
    names = re.findall(r'<sheet name="([^"]+)"', parts["xl/workbook.xml"].decode())
    added = list(enumerate(((k, suffix) for suffix in COPIES for k in range(1, len(names) + 1)), len(names) + 1))

    def extend(part, end, entry):
        entries = "".join(entry.format(n=n, name=names[k - 1] + suffix) for n, (k, suffix) in added)
        parts[part] = parts[part].replace(end.encode(), (entries + end).encode())

    extend("xl/workbook.xml", "</sheets>", '<sheet name="{name}" sheetId="{n}" r:id="copy{n}"/>')
    link = f'<Relationship Id="copy{{n}}" Type="{LINK}" Target="worksheets/sheet{{n}}.xml"/>'
    extend("xl/_rels/workbook.xml.rels", "</Relationships>", link)
    kind = f'<Override PartName="/xl/worksheets/sheet{{n}}.xml" ContentType="{SHEET}"/>'
    extend("[Content_Types].xml", "</Types>", kind)
    parts["xl/vbaProject.bin"] = vba_project(macros(original), len(names) + len(added))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        for name, data in parts.items():
            file.writestr(name, data)
        for n, (k, suffix) in added:
            xml = parts[f"xl/worksheets/sheet{k}.xml"].decode().replace("'!", f"{suffix}'!")
            xml = xml.replace(f'codeName="Sheet{k}"', f'codeName="Sheet{n}"').replace(' tabSelected="1"', "")
            xml = re.sub(r"<legacyDrawing [^>]*>", "", xml)
            if names[k - 1] == "Results":
                xml = xml.replace('<c r="B3"><v>', '<c r="B3"><f>CurrYear</f><v>')
            file.writestr(f"xl/worksheets/sheet{n}.xml", xml)
    return path
