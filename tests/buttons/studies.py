"""What a user types in a new ASSA2002 workbook before pressing Compare, Intervals and Calibrate."""

from assa_xl.inputs.defaults import default_inputs

_TYPED = {"B15": "Fewer condoms", "C15": "CondomUse", "E15": 0.8, "F15": 2010.0, "B16": "no-intervention"}
_SETTINGS = {"D4": 2020.0, "E4": 4.0, "F4": 6.0}
STUDY = {f"'Scenario Table'!{at}": value for at, value in (_TYPED | _SETTINGS).items()}
ONE_PARAMETER = {f"Fit!C{16 + k}": "No" for k in range(1, len(default_inputs("assa2002").listings["FitParameters"]))}


def numbers(values):
    return {at: value for at, value in values.items() if isinstance(value, float)}
