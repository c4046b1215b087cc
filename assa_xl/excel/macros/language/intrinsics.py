"""The functions of VBA itself that macros may call. One that is not named here cannot be reached."""

import re
from typing import TYPE_CHECKING, Any

from pyopenvba.exceptions import VBAUnsupportedError
from pyopenvba.interpreter import EMPTY, MISSING, VBAArray, VBADate, VBAInt, VBASingle, to_number, to_text
from pyopenvba.interpreter._intrinsics import INTRINSICS

from assa_xl.excel.macros.language.limits import ITEM, check_text
from assa_xl.excel.macros.language.values import Unknown, copied, scalar, whole

if TYPE_CHECKING:
    from assa_xl.excel.macros.language.machine import Machine


def words(text: str) -> frozenset[str]:
    return frozenset(text.lower().split())


TYPED = words("""
    CBool CByte CInt CLng CSng CDbl CCur CStr CDate Val Len Asc AscW Sqr Exp Log Sin Cos Tan Atn Rnd Timer LBound UBound
    IsNull IsEmpty IsMissing IsNumeric IsDate IsArray IsObject IsError TypeName VarType Replace Join InputBox MsgBox
    Pmt FV PV NPer SLN SYD RGB InStrRev StrReverse MonthName WeekdayName""")  # their results are not Variants
ALLOWED = TYPED | words("""
    CDec CVar CVErr CVDate Str Hex Oct Abs Sgn Int Fix Round Randomize Left Right Mid LTrim RTrim Trim UCase LCase Space
    String Chr ChrW InStr StrComp Split Format FormatNumber FormatPercent Now Date Time DateSerial TimeSerial DateValue
    TimeValue Year Month Day Hour Minute Second Weekday DateAdd DateDiff Array IIf Choose Switch Beep DoEvents""")
OUTSIDE = words("""
    Dir CurDir FileLen FileDateTime GetAttr SetAttr FreeFile EOF LOF Loc Seek FileAttr Input InputB Close Reset Kill
    MkDir RmDir ChDir ChDrive FileCopy GetSetting SaveSetting DeleteSetting GetAllSettings Shell SendKeys AppActivate
    MacScript Command Environ CreateObject GetObject LoadPicture SavePicture""")
REFUSED = (
    OUTSIDE | set(INTRINSICS) | words("Error Load Unload UserForms AscB ChrB InStrB LeftB MidB RightB")
) - ALLOWED
REACHES_OUT = "macros may not reach files, programs or anything else outside the workbook"

_TAKE_OBJECTS = words("IsObject TypeName IsMissing Array IIf Choose Switch")
_LEADING_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?|&[hHoO][0-9A-Fa-f]{1,8}|")
_BUTTONS = {1: ("OK", "Cancel"), 2: ("Abort", "Retry", "Ignore"), 3: ("Yes", "No", "Cancel"), 4: ("Yes", "No")}
_BUTTONS |= {5: ("Retry", "Cancel")}
_ANSWERS = ("OK", "Cancel", "Abort", "Retry", "Ignore", "Yes", "No")  # in the order of vbOK to vbNo


def refusal(name: str) -> str:
    return REACHES_OUT if name in OUTSIDE else f"the VBA function {name} is not supported"


def call(machine: "Machine", name: str, arguments: list[Any], named: dict[str, Any], used: bool) -> Any:
    """`used` is whether the macro does anything with the result."""
    if name not in _TAKE_OBJECTS:
        arguments, named = list(map(scalar, arguments)), {key.lower(): scalar(one) for key, one in named.items()}
    if name in ("msgbox", "inputbox"):
        given = dict(zip(("prompt", "buttons"), arguments, strict=False)) | named
        prompt = "..." if isinstance(given.get("prompt"), Unknown) else to_text(given.get("prompt", ""))
        if name == "inputbox":
            return machine.ask(prompt)
        return _message(machine, prompt, _BUTTONS.get(whole(given.get("buttons", 0)) & 7) if used else None)
    if name in ("beep", "doevents"):
        return EMPTY
    for argument in (*arguments, *named.values()):
        if isinstance(argument, Unknown):
            return argument
    if name in _CORRECTED:
        if named:
            raise VBAUnsupportedError(f"named arguments of {name} are not supported")
        result = _CORRECTED[name](machine, *arguments)
        if result is not None:
            return result
    result = INTRINSICS[name](machine, arguments, named)
    if isinstance(result, VBAArray):
        machine.limits.hold(
            result, ITEM * (result.size + 2) + sum(len(one) for one in result.items if type(one) is str)
        )
    elif name in ("int", "fix", "round") and arguments and isinstance(arguments[0], VBASingle):
        return VBASingle(to_number(result))
    return machine.limits.text(result) if isinstance(result, str) else result


def _message(machine: "Machine", prompt: str, buttons: tuple[str, ...] | None) -> VBAInt:
    if not buttons:
        machine.pass_over(f'showed the message "{prompt}"')
        return VBAInt(1)
    answer = machine.ask(f"{prompt} ({' or '.join(buttons)})").strip().lower()
    for button in buttons:
        if button.lower() == answer:
            return VBAInt(_ANSWERS.index(button) + 1)
    raise VBAUnsupportedError(f'the answer must be {" or ".join(buttons)}, not "{answer}"')


def _array(machine: "Machine", *items: object) -> VBAArray:
    base = machine.frames[-1].module.parsed.option_base
    return copied(VBAArray([(base, base + len(items) - 1)], items=list(items)), machine.limits)


def _random(machine: "Machine", number: object = 1) -> None:
    if to_number(number) < 0:
        raise VBAUnsupportedError("Rnd with a seed is not supported")
    machine.used_chance = True


def _character(machine: "Machine", code: object) -> str | None:
    return bytes([whole(code)]).decode("cp1252", "ignore") or None if 0 <= whole(code) < 256 else None


def _code(machine: "Machine", text: object) -> VBAInt | None:
    return VBAInt(to_text(text)[0].encode("cp1252", "replace")[0], "Integer") if to_text(text) else None


def _leading_number(machine: "Machine", value: object) -> object:
    found = _LEADING_NUMBER.match(re.sub(r"\s", "", to_text(value)))
    return float(to_number(found[0])) if found and found[0] else 0.0


def _replace(machine: "Machine", text: object, old: object, new: object, *_: object) -> None:
    check_text(to_text(text).lower().count(to_text(old).lower()) * len(to_text(new)))


def _join(machine: "Machine", array: VBAArray, between: object = " ") -> None:
    check_text(sum(len(to_text(item)) + len(to_text(between)) for item in array.items))


def _split(machine: "Machine", text: object, between: object = " ", limit: object = -1, any_case: object = 0) -> None:
    if whole(any_case) or (machine.option_compare_text and to_text(between).isalpha()):
        raise VBAUnsupportedError("Split that ignores case is not supported")


# Each gives the result, or None to leave it to pyOpenVBA once the arguments have been checked.
_CORRECTED: dict[str, Any] = {
    "array": _array,
    "asc": _code,
    "chr": _character,
    "formatnumber": lambda machine, value, digits=MISSING, *_: check_text(whole(digits)),
    "formatpercent": lambda machine, value, digits=MISSING, *_: check_text(whole(digits)),
    "isdate": lambda machine, value: None if isinstance(value, str | VBADate) else False,
    "isnumeric": lambda machine, value: True if value is EMPTY else None,
    "join": _join,
    "replace": _replace,
    "rnd": _random,
    "space": lambda machine, count: check_text(whole(count)),
    "split": _split,
    "string": lambda machine, count, character: check_text(whole(count)),
    "val": _leading_number,
}
