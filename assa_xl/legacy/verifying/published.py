"""Our shipped models against the figures that the authors of the originals published."""

from collections.abc import Iterator
from typing import NamedTuple

from assa_xl.inputs.changes import changed, with_schedule
from assa_xl.inputs.defaults import default_inputs
from assa_xl.inputs.scenarios import read_scenario
from assa_xl.projection import EVERYONE, Projection, plan
from assa_xl.resources import read_template


class Published(NamedTuple):
    what: str
    year: int
    value: float
    tolerance: float
    fitted: bool
    ours: float
    format: str

    @property
    def within(self) -> bool:
        return abs(self.ours - self.value) <= self.tolerance


def published_figures() -> Iterator[tuple[str, list[Published]]]:
    """For each publication, a heading and its figures."""
    for source in read_template("published.toml")["publication"]:
        inputs = default_inputs(source["model"])
        title = inputs.design.title
        if source["scenario"] != "default":
            scenario = read_scenario(source["scenario"])
            inputs = with_schedule(changed(inputs, scenario.changes), scenario.dated)
            title += f", scenario {source['scenario']}"
        series = Projection(plan(inputs, max(figure["year"] for figure in source["figures"]))).series[EVERYONE]
        figures = []
        for figure in source["figures"]:
            name, year = figure["indicator"], figure["year"]
            sex, ages = figure.get("sex", "both"), figure.get("ages", "all")
            what = ", ".join(part for part in (name, sex, ages) if part not in ("both", "all"))
            ours, form = float(series(name, sex, ages)[series.years.index(year)]), series.indicators[name].format
            figures.append(
                Published(what, year, figure["value"], figure["tolerance"], figure.get("fitted", False), ours, form)
            )
        yield f"{title}: {source['citation']}", figures
