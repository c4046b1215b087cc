"""Say what a file is when it is not a workbook that can be used, and what to do about it."""

from collections.abc import Container

CONVERT = "Open it in Excel or LibreOffice and save it as an Excel Workbook (.xlsx)."
NOT_A_WORKBOOK = "not an Excel workbook (.xlsx or .xlsm)."
BINARY_WORKBOOK = f"this is an Excel binary workbook (.xlsb). {CONVERT}"
STRICT_WORKBOOK = f"this is a Strict Open XML Spreadsheet, a variant that cannot be read. {CONVERT}"

_OLD_WORKBOOK = f"this is an old Excel 97-2003 or earlier workbook (.xls). {CONVERT}"
_OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_BARE_BIFF = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")


def is_xls(data: bytes) -> bool:
    """Or what is left of one: a container that is cut short no longer says what it held."""
    return data.startswith((_OLE, *_BARE_BIFF)) and "EncryptedPackage".encode("utf-16-le") not in data


def describe_file(data: bytes) -> str:
    """For a file that is not a zip archive."""
    if not data:
        return "the file is empty (0 bytes). If it was downloaded or synchronised, fetch it again."
    if data.startswith(_OLE):
        return _describe_container(data)
    if data.startswith(_BARE_BIFF):
        return _OLD_WORKBOOK
    if data.startswith(b"%PDF"):
        return f"this is a PDF document, {NOT_A_WORKBOOK}"
    start = data[:4096]
    if start.startswith((b"\xff\xfe", b"\xfe\xff")):
        start = start.decode("utf-16", "replace").encode()
    if any(byte < 9 for byte in start):
        return f"this is {NOT_A_WORKBOOK}"
    if start.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<"):
        return f"this is a web page or an XML file, {NOT_A_WORKBOOK}"
    return f"this is a CSV or other text file, {NOT_A_WORKBOOK}"


def _describe_container(data: bytes) -> str:
    def has_stream(name: str) -> bool:
        return f"{name}\0".encode("utf-16-le") in data

    if has_stream("EncryptedPackage"):
        return (
            "the workbook is encrypted with a password or a sensitivity label. "
            "Remove that in Excel (File > Info > Protect Workbook) and save it again."
        )
    if has_stream("Workbook") or has_stream("Book"):
        return _OLD_WORKBOOK
    return f"this is an old Office document, {NOT_A_WORKBOOK}"


def describe_archive(parts: Container[str]) -> str:
    """For a zip archive with no workbook in it."""
    if "mimetype" in parts and "content.xml" in parts:
        return f"this is an OpenDocument file (such as .ods). {CONVERT}"
    if "word/document.xml" in parts:
        return f"this is a Word document, {NOT_A_WORKBOOK}"
    if "ppt/presentation.xml" in parts:
        return f"this is a PowerPoint presentation, {NOT_A_WORKBOOK}"
    return f"this is a zip archive, {NOT_A_WORKBOOK} If the workbook is inside it, unpack it first."
