"""Replace files all at once or not at all, and say plainly why not."""

import errno
import os
import stat
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from assa_xl.errors import InputError, PartlySavedError, refuse
from assa_xl.excel.xlsx.temporary import clear_abandoned, temporary_beside

_REPLACE_PAUSES = (0.05, 0.1, 0.3)  # seconds; virus scanners and OneDrive hold a new file for a moment
_ANY_WRITE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_EXISTS = "the file already exists. Choose another name, or delete it first."


class Write(NamedTuple):
    """`last_check` runs when all the new files are complete, and may raise to keep the old ones."""

    path: Path
    data: bytes
    overwrite: bool = True
    last_check: Callable[[], object] | None = None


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
            if os.name == "nt":  # Excel locks a CSV file, and leaves no marker beside it
                _patiently(lambda: target.open("r+b").close())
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


def write_atomically(path: Path, data: bytes, *, overwrite: bool = True) -> None:
    write_together([Write(path, data, overwrite)])


def write_together(writes: Sequence[Write]) -> None:
    """All the files or none. Each but the last is copied in case it must be put back, so give the workbook last."""
    with ExitStack() as cleanup:
        steps = [_stage(write, cleanup, undoable=write is not writes[-1]) for write in writes]
        for write in writes:
            if write.last_check:
                with _plain_errors(write.path):
                    write.last_check()
        with ExitStack() as rollback:
            for write, (commit, undo) in zip(writes, steps, strict=True):
                with _plain_errors(write.path):
                    commit()
                if write is not writes[-1]:
                    rollback.push(partial(_roll_back, write.path, undo))
            rollback.pop_all()


def _stage(write: Write, cleanup: ExitStack, undoable: bool) -> tuple[Callable[[], None], Callable[[], None]]:
    """How to put the new file in place, and how to take that back. Neither needs any more room on the disk."""
    with _plain_errors(write.path):
        target = real_path(write.path)
        if not write.overwrite and target.is_file():
            raise FileExistsError
        check_writable(write.path)
        clear_abandoned(target.parent)
        commit = partial(_replace if write.overwrite else _create, _waiting(target, write.data, cleanup), target)
        if not (undoable and target.exists()):
            return commit, partial(_patiently, target.unlink)
        old, copy = target.stat(), _waiting(target, target.read_bytes(), cleanup)

    def restore() -> None:
        _replace(copy, target)
        with suppress(OSError):
            os.utime(target, ns=(old.st_atime_ns, old.st_mtime_ns))

    return commit, restore


def _waiting(target: Path, data: bytes, cleanup: ExitStack) -> Path:
    temporary = temporary_beside(target)
    cleanup.callback(_discard, temporary)
    with temporary.open("xb") as file:
        _copy_permissions(target, temporary)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    return temporary


def _discard(temporary: Path) -> None:
    with suppress(OSError):
        temporary.unlink()


def _roll_back(path: Path, undo: Callable[[], None], _: object, cause: BaseException | None, __: object) -> None:
    try:
        undo()
    except OSError:
        failed = cause.problems[0].where if isinstance(cause, InputError) else "the workbook"
        message = f"{path} has the new results and could not be put back, but {failed} could not be saved."
        raise PartlySavedError(f"{message} Close both and run again.") from cause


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


def _patiently(action: Callable[[], None]) -> None:
    for pause in _REPLACE_PAUSES:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()


def _replace(temporary: Path, target: Path) -> None:
    _patiently(lambda: os.replace(temporary, target))


def _create(temporary: Path, target: Path) -> None:
    """A hard link fails if the name was taken meanwhile. Not every file system has them."""
    try:
        os.link(temporary, target)
    except OSError:
        if target.exists():
            raise FileExistsError from None
        _replace(temporary, target)
