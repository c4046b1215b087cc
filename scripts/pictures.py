"""Draw the chart in docs/images from the README's first workbook. Needs LibreOffice and pdftoppm."""

import re
import subprocess
import tempfile
import zipfile
from collections.abc import Collection
from pathlib import Path

from PIL import Image, ImageOps

from assa_xl.cli import main

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"


def showing_only(book: Path, sheets: Collection[str], copy: Path) -> Path:
    """A copy with the other sheets hidden and without print areas, which LibreOffice then leaves out of a PDF."""

    def hide(tag: re.Match[str]) -> str:
        return tag[0] if tag[1] in sheets or "state=" in tag[0] else f'{tag[0][:-2]} state="hidden"/>'

    def print_area(tag: re.Match[str]) -> str:
        return tag[0] if tag[1].strip("'") in sheets else ""

    with zipfile.ZipFile(book) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            if name == "xl/workbook.xml":
                text = re.sub(
                    r'<definedName name="_xlnm.Print_Area".*?>(.*?)!.*?</definedName>', print_area, data.decode()
                )
                first = next(k for k, sheet in enumerate(re.findall(r'<sheet name="(.*?)"', text)) if sheet in sheets)
                text = re.sub(r' activeTab="\d+"', "", re.sub(r'<sheet name="(.*?)".*?/>', hide, text))
                data = text.replace("<workbookView ", f'<workbookView activeTab="{first}" ').encode()
            new.writestr(name, data)
    return copy


def draw(sheet: str, picture: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        book = folder / "book.xlsx"
        if main(["new", str(book), "--model", "sa2025"]) or main(["run", str(book)]):
            raise SystemExit(1)
        showing_only(book, [sheet], folder / "chart.xlsx")
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        for command in (
            ["soffice", profile, "--headless", "--convert-to", "pdf", "chart.xlsx"],
            ["pdftoppm", "-r", "140", "-png", "-singlefile", "chart.pdf", "page"],
        ):
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
        with Image.open(folder / "page.png") as page:
            above_footer = page.convert("RGB").crop((0, 0, page.width, round(0.92 * page.height)))
        ImageOps.expand(above_footer.crop(ImageOps.invert(above_footer).getbbox()), 24, "white").save(picture)


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    draw("HIV Prevalence", IMAGES / "chart-prevalence.png")
