"""The files that wait beside their targets during a save. Each is named for its process, in case that is killed."""

import os
import re
import socket
import sys
import time
import zlib
from contextlib import suppress
from pathlib import Path

_NAME = re.compile(r"\.assa-xl-(?:(?P<computer>[0-9a-f]{8})-(?P<process>[0-9]{1,9})-)?[0-9a-f]{12}\.tmp")
_ABANDONED_AFTER = 24 * 3600  # seconds; a save takes a few, but the clocks of a shared folder may disagree


def _computer() -> str:
    return f"{zlib.crc32(ascii((sys.platform, socket.gethostname())).encode()):08x}"


def temporary_beside(target: Path) -> Path:
    return target.with_name(f".assa-xl-{_computer()}-{os.getpid()}-{os.urandom(6).hex()}.tmp")


def clear_abandoned(folder: Path) -> None:
    """Another computer's process cannot be asked after, so its file goes only when it is old."""
    with suppress(OSError):
        for found in filter(None, map(_NAME.fullmatch, os.listdir(folder))):
            with suppress(OSError):
                path = folder / found[0]
                ended = found["computer"] == _computer() and not _is_running(int(found["process"]))
                if ended or time.time() - path.stat().st_mtime > _ABANDONED_AFTER:
                    path.unlink()


def _is_running(process: int) -> bool:
    """Raises PermissionError for another user's. On Windows, os.kill would end the process."""
    if sys.platform == "win32":
        import _winapi

        try:
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, process)
        except PermissionError:
            raise
        except OSError:
            return False
        try:
            return _winapi.WaitForSingleObject(handle, 0) == _winapi.WAIT_TIMEOUT
        finally:
            _winapi.CloseHandle(handle)
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return False
    return True
