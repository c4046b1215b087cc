"""The compiled model on disk: beside the source if that folder can be written to, else in the user's cache folder."""

import hashlib
import os
import shutil
import sys
import warnings
from contextlib import suppress
from pathlib import Path

HERE = Path(__file__).parent
_NOT_KEPT = "The compiled model cannot be kept: set ASSA_XL_CACHE to a writable folder"
_KEPT = 8  # versions in a folder, which several installations or computers may share
_CHECKSUM = hashlib.sha256().digest_size


def fingerprint(folder: Path = HERE.parent / "model") -> str:
    """Changes with any edit to an engine's source or reference figures, or to the way it is compiled."""
    paths = [*sorted(folder.rglob("*.py")), *sorted(folder.glob("*.npz")), *sorted(HERE.glob("*.py"))]
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in paths)).hexdigest()


def folders() -> list[Path]:
    """In order of preference. The shared temporary folder is not one: others could put code there."""
    if chosen := os.environ.get("ASSA_XL_CACHE"):
        return [Path(chosen)]
    if sys.platform == "win32":
        user = os.environ.get("LOCALAPPDATA") or "~/AppData/Local"
    elif sys.platform == "darwin":
        user = "~/Library/Caches"
    else:
        user = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    candidates = (HERE / "__pycache__", Path(os.path.expanduser(user), "assa-xl"))
    return [folder for folder in candidates if folder.is_absolute()]


def _name(key: str, suffix: str = "bin") -> str:
    return f"model-{hashlib.sha256(key.encode()).hexdigest()[:24]}.{suffix}"


def _old(folder: Path, suffix: str) -> list[Path]:
    versions = folder.glob(f"model-{'[0-9a-f]' * 24}.{suffix}")
    return sorted(versions, key=lambda path: path.stat().st_mtime)[:-_KEPT]


def numba_folder(key: str) -> Path | None:
    """A writable folder for numba's own files, which no other `key` shares."""
    for folder in folders():
        own = folder / _name(key, "numba")
        try:
            own.mkdir(parents=True, exist_ok=True)
            probe = own / f"probe.{os.getpid()}"
            probe.touch()
            probe.unlink()
        except OSError:
            continue
        with suppress(OSError):
            for old in _old(folder, "numba"):
                shutil.rmtree(old)
        return own
    warnings.warn(_NOT_KEPT, stacklevel=1)
    return None


def read(key: str) -> bytes | None:
    """What was written under `key`, unless it is missing or damaged."""
    for folder in folders():
        with suppress(OSError):
            stored = (folder / _name(key)).read_bytes()
            if stored[:_CHECKSUM] == hashlib.sha256(stored[_CHECKSUM:]).digest():
                return stored[_CHECKSUM:]
    return None


def write(key: str, content: bytes) -> bool:
    """Keep `content` in the first folder that takes it, and say whether any did."""
    for folder in folders():
        partial = folder / f"{_name(key)}.{os.getpid()}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(hashlib.sha256(content).digest() + content)
            partial.replace(folder / _name(key))
        except OSError:
            with suppress(OSError):
                partial.unlink()
            continue
        with suppress(OSError):
            for old in _old(folder, "bin"):
                old.unlink()
        return True
    warnings.warn(_NOT_KEPT, stacklevel=1)
    return False
