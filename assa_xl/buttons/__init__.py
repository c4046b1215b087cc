"""The buttons: a workbook that is open in Excel or LibreOffice, with its unsaved edits."""
