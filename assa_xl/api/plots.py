"""Drawing with matplotlib, which is an optional extra."""

from collections.abc import Sequence

import numpy as np

try:
    from matplotlib import pyplot, ticker
    from matplotlib.axes import Axes
except ImportError as error:
    raise ImportError(
        'Plots need matplotlib. Install it with: pip install matplotlib (or install assa-xl as "assa-xl[plot]")'
    ) from error


def line(ax: Axes | None, years: Sequence[int], values: np.ndarray, form: str, title: str, label: str | None) -> Axes:
    """`form` is the indicator's number format. Axes that show different things lose their title for a legend."""
    ax = ax or pyplot.subplots(layout="constrained")[1]
    title = title[0].upper() + title[1:]
    ax.set_title(title if not ax.lines or ax.get_title() == title else "")
    ax.plot(years, values, label=label or title, marker="o" if len(years) == 1 else "")
    ax.update_datalim([(years[0], 0)])
    ax.autoscale_view()
    ax.set_xlabel("Year")
    ax.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(ticker.PercentFormatter(1) if "%" in form else ticker.StrMethodFormatter("{x:,.12g}"))
    ax.grid(True, alpha=0.3)
    if label or len(ax.lines) > 1:
        ax.legend()
    return ax
