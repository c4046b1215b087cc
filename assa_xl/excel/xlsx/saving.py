"""Replace a file all at once or not at all, and say plainly why not."""

import errno
import os
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from assa_xl.errors import refuse

_REPLACE_PAUSES = (0.05, 0.1, 0.3)  # seconds; virus scanners and OneDrive hold a new file for a moment
_ANY_WRITE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_EXISTS = "the file already exists. Choose another name, or delete it first."


def same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return one.absolute() == other.absolute()


def real_path(path: Path) -> Path:
    return Path(os.path.realpath(path))


@contextmanager
def _plain_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except FileExistsError:
        raise refuse(path, _EXISTS) from None
    except OSError as error:
        if isinstance(error, PermissionError):
            reason = "it is open in another program, or you may not change it. Close it and try again"
        elif error.errno in (errno.ENOSPC, errno.EDQUOT):
            reason = "the disk is full. Free some space and try again"
        else:
            reason = error.strerror or str(error)
        raise refuse(path, f"the file cannot be saved: {reason}. Nothing was changed.") from None


def check_writable(path: Path) -> None:
    """Raise InputError if saving to `path` is bound to fail, so that a long run need not be wasted."""
    with _plain_errors(path):
        target = real_path(path)
        if not target.parent.is_dir():
            raise refuse(path, f"the folder {target.parent} does not exist.")
        if target.exists():
            if not target.is_file():
                raise refuse(path, "this is a folder or a device, not a file. Give the name of a file.")
            _check_not_open(path, target)
            if _read_only(target):
                raise refuse(path, "the file is read-only. Allow changes to it, or save under another name.")
        # On Windows a folder's read-only attribute does not stop writing, and Documents usually has it.
        if os.name != "nt" and _read_only(target.parent):
            raise refuse(path, f"the folder {target.parent} is read-only. Save in another folder.")


def _read_only(path: Path) -> bool:
    return not path.stat().st_mode & _ANY_WRITE or not os.access(path, os.W_OK)


def _check_not_open(path: Path, target: Path) -> None:
    for file in (Path(path), target):
        for program, name in (("Excel", f"~${file.name}"), ("LibreOffice", f".~lock.{file.name}#")):
            if os.path.lexists(file.with_name(name)):
                raise refuse(
                    path,
                    f"the file is open in {program}. Close it and try again. If it is not open anywhere, "
                    f"the hidden file {name} beside it is left from a crash and can be deleted.",
                )


def write_atomically(
    path: Path, data: bytes, *, overwrite: bool = True, last_check: Callable[[], None] | None = None
) -> None:
    """`last_check` runs when the new file is complete, and may raise to keep the old one."""
    with _plain_errors(path):
        target = real_path(path)
        if not overwrite and target.is_file():
            raise refuse(path, _EXISTS)
        check_writable(path)
        temporary = target.with_name(f".assa-xl-{os.urandom(6).hex()}.tmp")
        try:
            with temporary.open("xb") as file:
                _copy_permissions(target, temporary)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if last_check:
                last_check()
            (_replace if overwrite else _create)(temporary, target)
        finally:
            with suppress(OSError):
                temporary.unlink()


def _copy_permissions(target: Path, temporary: Path) -> None:
    """As far as the file system has them and allows it."""
    if not target.exists():
        return
    old = target.stat()
    if hasattr(os, "chown"):
        for owner in (-1, old.st_uid):
            with suppress(OSError):
                os.chown(temporary, owner, old.st_gid)
    with suppress(OSError):
        temporary.chmod(stat.S_IMODE(old.st_mode))


def _replace(temporary: Path, target: Path) -> None:
    for pause in _REPLACE_PAUSES:
        try:
            return os.replace(temporary, target)
        except PermissionError:
            time.sleep(pause)
    return os.replace(temporary, target)


def _create(temporary: Path, target: Path) -> None:
    """A hard link fails if the name was taken meanwhile. Not every file system has them."""
    try:
        os.link(temporary, target)
    except OSError:
        if target.exists():
            raise FileExistsError from None
        _replace(temporary, target)
