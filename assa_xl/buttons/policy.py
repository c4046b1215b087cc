"""Settings of Windows and Office that stop the buttons. They are only ever read."""

import sys
from collections.abc import Iterator

_DEFENDER = [rf"HKEY_LOCAL_MACHINE\Software{part}\Microsoft\Windows Defender" for part in (r"\Policies", "")]
_NO_CHILDREN = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"  # Block all Office applications from creating child processes
_POLICIES = r"HKEY_CURRENT_USER\Software\Policies\Microsoft"
# The first of these to have a setting decides it.
_OFFICE = {
    rf"{_POLICIES}\Cloud\Office\16.0": "Company policy",
    rf"{_POLICIES}\Office\16.0": "Company policy",
    r"HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Office\16.0": "Company policy",
    r"HKEY_CURRENT_USER\Software\Microsoft\Office\16.0": "Excel's Trust Center",
}
_OFFICE_SETTINGS = (
    ("Common", "VbaOff", ("1",), "turns off macros"),
    (r"Excel\Security", "VbaWarnings", ("3", "4"), "disables unsigned macros outside trusted locations"),
    (r"Excel\Security", "DisableAllAddins", ("1",), "disables add-ins"),
    (r"Excel\Security", "RequireAddinSig", ("1",), "disables unsigned add-ins"),
    (r"Common\Security", "RequireAlwaysOnMacroSig", ("1",), "disables unsigned add-ins"),
)


def registry(key: str, name: str) -> str | None:
    """None if the value is absent, or may not be read."""
    if sys.platform != "win32":
        return None
    import winreg

    root, _, path = key.partition("\\")
    try:
        with winreg.OpenKey(getattr(winreg, root), path) as opened:
            return str(winreg.QueryValueEx(opened, name)[0])
    except OSError:
        return None


def obstacles() -> Iterator[str]:
    """Each names its setting, for whoever looks after the computer."""
    rules = [registry(rf"{key}\Windows Defender Exploit Guard\ASR\Rules", _NO_CHILDREN) for key in _DEFENDER]
    managed = (registry(rf"{_DEFENDER[0]}\Policy Manager", "ASRRules") or "").lower()
    managed_rule = dict(rule.partition("=")[::2] for rule in managed.split("|")).get(_NO_CHILDREN)
    if (rules[0] or managed_rule or rules[1]) in ("1", "6"):  # block, or block with a warning
        yield f"Company policy forbids Office to start other programs (Microsoft Defender's rule {_NO_CHILDREN})."
    if registry(rf"{_POLICIES}\Windows\System", "DisableCMD") == "1":
        yield "Company policy disables the command prompt, through which xlwings starts Python (DisableCMD)."
    for key, name, blocking, effect in _OFFICE_SETTINGS:
        found = ((registry(rf"{root}\{key}", name), source) for root, source in _OFFICE.items())
        value, source = next((pair for pair in found if pair[0] is not None), (None, ""))
        if value in blocking:
            yield f"{source} {effect} ({name} is {value})."
