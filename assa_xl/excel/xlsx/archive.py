"""The zip container. Members that are not replaced are copied still compressed, which is exact and quick."""

import copy
import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from assa_xl.errors import InputError, refuse
from assa_xl.excel.xlsx import limits, markup
from assa_xl.excel.xlsx.identify import describe_file
from assa_xl.excel.xlsx.markup import DamageError, Element

_LOCAL, _CENTRAL, _END = b"PK\x03\x04", b"PK\x01\x02", b"PK\x05\x06"
_ENCRYPTED_FLAG, _UTF8_FLAG = 0x1, 0x800
_ZIP_VERSION = 20
_FIRST_DOS_DAY = 0x21
_COMPRESSION_LEVEL = 2


class _Member(NamedTuple):
    name: str
    method: int
    checksum: int
    size: int
    packed: bytes


def check_file_size(size: int, label: str) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise refuse(label, f"the file is larger than the limit of {_megabytes(limits.MAX_FILE_BYTES)}.")


def _megabytes(size: int) -> str:
    return f"{size / limits.MEGABYTE:g} MB"


def _key(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()


class Archive:
    """The parts of a package by name. As in Excel, the case of a name does not matter."""

    def __init__(self, data: bytes, label: str) -> None:
        self.label = label
        self._original: bytes | None = data
        self._members: dict[str, _Member] = {}
        self._verified: set[str] = set()
        check_file_size(len(data), label)
        if not data.startswith(b"PK"):
            raise refuse(label, describe_file(data))
        for entry in self._directory(data):
            if entry.filename in self:
                raise self.damaged(f"it holds {entry.filename} twice")
            self._members[_key(entry.filename)] = self._locate(entry, data)

    def _directory(self, data: bytes) -> list[zipfile.ZipInfo]:
        too_many = refuse(self.label, f"the file has more than the limit of {limits.MAX_PARTS:,} parts.")
        # Listing millions of entries takes long. The margin is for archives stored inside this one.
        if data.count(_CENTRAL) > 10 * limits.MAX_PARTS:
            raise too_many
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as file:
                entries = file.infolist()
        except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError, struct.error):
            raise self.damaged("it is cut short or corrupt") from None
        if len(entries) > limits.MAX_PARTS:
            raise too_many
        if sum(max(entry.file_size, entry.compress_size) for entry in entries) > limits.MAX_UNPACKED_BYTES:
            limit = _megabytes(limits.MAX_UNPACKED_BYTES)
            raise refuse(self.label, f"unpacked, the file is larger than the limit of {limit}.")
        return entries

    def _locate(self, entry: zipfile.ZipInfo, data: bytes) -> _Member:
        if entry.flag_bits & _ENCRYPTED_FLAG:
            raise refuse(self.label, "this is a zip archive with a password. Unpack the workbook first.")
        header = data[entry.header_offset : entry.header_offset + 30]
        if len(header) < 30 or not header.startswith(_LOCAL):
            raise self.damaged(f"{entry.filename} is not where its index says")
        start = entry.header_offset + 30 + sum(struct.unpack("<HH", header[26:]))
        packed = data[start : start + entry.compress_size]
        return _Member(entry.filename, entry.compress_type, entry.CRC, entry.file_size, packed)

    def damaged(self, reason: str) -> InputError:
        advice = "Use an earlier copy, or let Excel try to repair it (File > Open > Open and Repair)."
        return refuse(self.label, f"the file is damaged: {reason}. {advice}")

    @contextmanager
    def reading(self, what: str) -> Iterator[None]:
        """Report damage that is met inside the block as a fault of `what`."""
        try:
            yield
        except DamageError as error:
            raise self.damaged(f"{what} cannot be read, because {error}") from None

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and _key(name) in self._members

    def read(self, name: str) -> bytes:
        """Never unpacks more than the size that the index declares, so the limit holds if the index lies."""
        member = self._members.get(_key(name))
        if member is None:
            raise self.damaged(f"{name} is missing")
        data = member.packed
        if member.method != zipfile.ZIP_STORED:
            try:
                data = zlib.decompressobj(-zlib.MAX_WBITS).decompress(data, member.size + 1)
            except zlib.error:
                raise self.damaged(f"{name} cannot be unpacked") from None
        if len(data) != member.size or zlib.crc32(data) != member.checksum:
            raise self.damaged(f"{name} does not have the size and checksum that its index gives")
        self._verified.add(_key(name))
        return data

    def xml(self, name: str) -> Element:
        with self.reading(name):
            return markup.parse(markup.decode(self.read(name)))

    def put(self, name: str, data: bytes) -> None:
        key = _key(name)
        packed = zlib.compress(data, _COMPRESSION_LEVEL, -zlib.MAX_WBITS)
        name = self._members[key].name if key in self._members else name
        self._members[key] = _Member(name, zipfile.ZIP_DEFLATED, zlib.crc32(data), len(data), packed)
        self._verified.add(key)
        self._original = None

    def put_xml(self, name: str, root: Element) -> None:
        self.put(name, markup.encode(markup.to_text(root)))

    def remove(self, name: str) -> None:
        if self._members.pop(_key(name), None):
            self._original = None

    def copy(self) -> "Archive":
        """For a change of several steps that must happen entirely or not at all."""
        twin = copy.copy(self)
        twin._members = dict(self._members)
        return twin

    def to_bytes(self) -> bytes:
        """Checks the parts that were never read too, so that a damaged file is not passed off as saved."""
        for key, member in self._members.items():
            if key not in self._verified:
                self.read(member.name)
        if self._original is not None:
            return self._original
        body, index = bytearray(), bytearray()
        for member in self._members.values():
            name = member.name.encode()
            flags = 0 if name.isascii() else _UTF8_FLAG
            method = zipfile.ZIP_STORED if member.method == zipfile.ZIP_STORED else zipfile.ZIP_DEFLATED
            header = struct.pack("<5H", _ZIP_VERSION, flags, method, 0, _FIRST_DOS_DAY)
            header += struct.pack("<3I2H", member.checksum, len(member.packed), member.size, len(name), 0)
            index += _CENTRAL + struct.pack("<H", _ZIP_VERSION) + header
            index += struct.pack("<3H2I", 0, 0, 0, 0, len(body)) + name
            body += _LOCAL + header + name + member.packed
        count = len(self._members)
        return bytes(body + index + _END + struct.pack("<4H2IH", 0, 0, count, count, len(index), len(body), 0))
