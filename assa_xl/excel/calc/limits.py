"""The sizes beyond which a formula is refused, and the exception that refuses it."""

FORMULA_LENGTH = 8_192  # characters, as in Excel
TEXT_LENGTH = 32_767  # characters, as in Excel
NESTING = 64  # brackets within brackets, and names within names
RANGE_CELLS = 1_000_000  # in one range or array, once it is cut to the used part of its sheet
STEPS = 20_000_000  # in one formula, where a step is about one operation on one cell
ARRAY_TEXT = 50_000_000  # characters in one array
LIBRARY_CELLS = 100_000  # passed to a function of formulon's, or returned by it
COMPUTED_CELLS = 200_000  # formulas computed for one result


class Unsupported(Exception):
    """A formula that cannot be evaluated faithfully. The message is a clause about it: `uses RAND, ...`.

    It is an exception and never an error value, so that IFERROR cannot hide it.
    """


def check_size(cells: int) -> None:
    if cells > RANGE_CELLS:
        raise Unsupported(f"works on {cells:,} cells at once, and the limit is {RANGE_CELLS:,}")
