"""SA2025's own sheets: its programmes by year, and what they do."""

from assa_xl.sheets.care import effects, programmes

CARE_SHEETS = {"Programmes": programmes.PROGRAMMES, "Guidelines": programmes.GUIDELINES, "Care": effects.TABLES}
