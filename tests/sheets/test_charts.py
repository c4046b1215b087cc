"""The chart sheets, as they stand in the file after a run."""

import shutil
import subprocess
import zipfile
from dataclasses import replace
from io import BytesIO
from typing import NamedTuple

import numpy as np
import pytest
import xlsxwriter
from lxml import etree

from assa_xl.cells import Area
from assa_xl.cli import main
from assa_xl.excel.xlsx import Package
from assa_xl.inputs.changes import changed
from assa_xl.outputs.indicators import Series
from assa_xl.outputs.view import View
from assa_xl.projection import MAX_YEARS
from assa_xl.sheets.axes import ADULT_AGES, AGE_GROUP, ANTENATAL_AGES
from assa_xl.sheets.charts.data import YEARS_RUN
from assa_xl.sheets.charts.drawing import BLUE, Chart, Kind, Look, Plot, Scale
from assa_xl.sheets.charts.standard import CHARTS
from assa_xl.workbook.making import skeleton
from assa_xl.workbook.making.chart_drawing import draw
from assa_xl.workbook.making.charts import charts_of
from scripts.pictures import showing_only
from tests.books import parts, type_in
from tests.workbook.file_format import violations

SHEETS = [chart.sheet for chart in CHARTS]
YEARS = list(range(1985, 2026))


class Drawn(NamedTuple):
    x: list
    y: list

    @property
    def points(self):
        return {x: y for x, y in zip(self.x, self.y, strict=True) if y is not None}


def roots(path):
    files = parts(path)
    return {sheet: etree.fromstring(files[f"xl/charts/chart{k}.xml"]) for k, sheet in enumerate(SHEETS, 1)}


def cached(reference):
    values = [None] * int(reference.find(".//{*}ptCount").get("val"))
    kind = float if reference.tag.endswith("numRef") else str
    for point in reference.iter("{*}pt"):
        values[int(point.get("idx"))] = kind(point.findtext("{*}v"))
    return values


def plotted(path):
    """{sheet: {legend: Drawn}}, from the numbers stored in the charts."""

    def series(element):
        x, y = (cached(child[0]) for child in element if etree.QName(child).localname in ("cat", "val", "xVal", "yVal"))
        return element.findtext("{*}tx//{*}v"), Drawn(x, y)

    return {sheet: dict(map(series, root.iter("{*}ser"))) for sheet, root in roots(path).items()}


def run(path, year):
    assert main(["run", str(path), "--to", str(year)]) == 0


def assert_caches_are_the_cells(path):
    package = Package.open(path)
    for root in roots(path).values():
        assert not root.findall(".//{*}xVal/{*}strRef")
        for reference in root.iter("{*}numRef", "{*}strRef"):
            area = Area.parse(reference.findtext("{*}f"))
            values = package.values(area.sheet)
            rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
            assert cached(reference) == [values.get((row, column)) for row in rows for column in columns], area


@pytest.fixture(scope="module")
def projected(new_book, tmp_path_factory):
    path = tmp_path_factory.mktemp("charts") / "book.xlsx"
    path.write_bytes(new_book(".xlsx", "--model", "assa2002"))
    run(path, 2025)
    return path


@pytest.fixture(scope="module")
def charts(projected):
    return plotted(projected)


@pytest.fixture(scope="module")
def series(view_of):
    return view_of(40).series


def test_the_file_is_valid_and_every_cache_is_its_cells(projected, book):
    assert violations(projected.read_bytes()) == []
    assert_caches_are_the_cells(projected)
    assert_caches_are_the_cells(book)


def test_no_chart_depends_on_results(projected):
    sources = {Area.parse(f.text).sheet for root in roots(projected).values() for f in root.iter("{*}f")}
    assert sources == {"ChartData", "HIVTable", "SexActivity", "Male HIVTable", "Female HIVTable", *SHEETS}


def test_each_line_over_time_is_the_indicator_that_its_legend_names(charts, series):
    pro, std, rsk = ((f"prevalence_{group}", "female", "14-59") for group in ("pro", "std", "rsk"))
    antenatal = ("antenatal_prevalence", "female")
    claims = {
        "HIV Prevalence": {
            "Female PRO": pro,
            "Female STD": std,
            "Male STD": ("prevalence_std", "male", "14-59"),
            "All women aged 15-49": ("prevalence", "female", "15-49"),
            "All men aged 15-49": ("prevalence", "male", "15-49"),
        },
        "ANC Age Prevalence": {f"{ages}: model": (*antenatal, ages) for ages in ANTENATAL_AGES.labels[:5]},
        "Calibration": {"Antenatal: model": antenatal, "PRO: model": pro, "STD: model": std, "RSK: model": rsk},
        "Cumulative Deaths": {"Cumulative AIDS deaths": ("cumulative_aids_deaths",)},
        "Deaths": {
            "New HIV infections": ("new_infections",),
            "AIDS deaths": ("aids_deaths",),
            "Deaths from other causes": ("non_aids_deaths",),
        },
    }
    for sheet, lines in claims.items():
        assert {name for name in charts[sheet] if "survey" not in name and "target" not in name} == {*lines, "Frame"}
        for name, line in lines.items():
            assert charts[sheet][name].points == pytest.approx(dict(zip(YEARS, series(*line), strict=True))), name


def test_the_charts_of_the_last_year(charts, series):
    def last(indicator, sex, groups, sign=1):
        return pytest.approx({ages: sign * series(indicator, sex, str(ages))[-1] for ages in groups})

    antenatal = last("antenatal_prevalence", "female", ANTENATAL_AGES.labels)
    assert charts["ANC Age Profile"]["Model, 2025"].points == antenatal
    for sex, sign in (("Male", -1), ("Female", 1)):
        assert charts["Pyramid"][f"{sex}, 1 July 2025"].points == last(
            "population", sex.lower(), AGE_GROUP.labels, sign
        )
        for name, indicator in ((sex, "mortality_rate"), (f"{sex} without AIDS", "mortality_rate_no_aids")):
            assert charts["Mortality"][f"{name}, 2025/26"].points == last(indicator, sex.lower(), range(90))
        deaths = charts[f"Reported deaths - {sex}"]["Model, 2025/26"]
        assert deaths.points == last("deaths", sex.lower(), ADULT_AGES.labels)


def test_the_curves_of_activity_partners_and_survival(charts, view_of):
    activity, partners = charts["Activity Curves"]["Women"].points, charts["Partner Ages"]["Women aged 22"].points
    assert (max(activity, key=activity.get), np.mean([*activity.values()])) == (23, pytest.approx(1))
    assert [*partners.values()] == pytest.approx(view_of(40).work["partner_age"][22 - 14, :46])
    assert [*partners] == [*range(14, 60)]
    for course, name in ((0, "Men infected at 14-24"), (4, "Women infected at 25-34")):
        assert charts["Survival Curves"][name].y == pytest.approx(view_of(40).surviving[course, 1:42])


def test_surveys_stand_at_their_years_and_ages(charts, inputs, series):
    surveys = inputs.values["AntenatalObserved"]
    for j, ages in enumerate(ANTENATAL_AGES.labels[:5], 1):
        expected = dict(zip(range(1991, 2009), surveys[1:19, j], strict=True))
        assert charts["ANC Age Prevalence"][f"{ages}: survey"].points == expected
        for year in (1991, 1997, 2002, 2008):
            modelled = series("antenatal_prevalence", "female", ages)[year - 1985]
            assert charts["ANC Age Profile"][f"Model, {year}"].points[ages] == pytest.approx(modelled)
            assert charts["ANC Age Profile"][f"Survey, {year}"].points[ages] == expected[year]
    calibration = charts["Calibration"]
    assert calibration["Antenatal: surveys"].points[2002] == 0.265
    assert calibration["Sex workers: surveys"].points == {1996: 0.49, 1998: 0.51, 2001: 0.78, 2004: 0.59}
    assert calibration["STD clinics: surveys"].points == {}


@pytest.mark.parametrize("sex", ["Male", "Female"])
def test_registered_deaths_are_corrected_and_meet_the_same_calendar_year(charts, series, inputs, sex):
    chart = charts[f"Reported deaths - {sex}"]
    for year in (1997, 2001, 2004, 2008):
        registered, complete = (inputs.values[f"{sex}Deaths{x}"][year - 1990] for x in ("Registered", "Completeness"))
        assert chart[f"Registered (corrected), {year}"].y == pytest.approx(registered / complete)
        for ages, deaths in chart[f"Model, {year}"].points.items():
            from_july = dict(zip(YEARS, series("deaths", sex.lower(), ages), strict=True))
            assert deaths == pytest.approx((from_july[year - 1] + from_july[year]) / 2)
        assert len(chart[f"Model, {year}"].points) == 9


@pytest.mark.parametrize(("j", "sex"), [(0, "Male"), (1, "Female")])
def test_aids_cases_are_shares_of_a_sex(charts, series, inputs, j, sex):
    chart, cases = charts["AIDS Age Profile"], inputs.values["AidsCasesObserved"][:, j]
    assert chart[f"{sex}: reported, 1993-94"].y == pytest.approx(cases / cases.sum())
    for name, years in (("1993-94", slice(8, 10)), ("2025", slice(40, 41))):
        drawn, adults = chart[f"{sex}: model, {name}"], series("aids_sick", sex.lower(), "15+")[years].sum()
        assert drawn.y == pytest.approx([series("aids_sick", sex.lower(), x)[years].sum() / adults for x in drawn.x])


def test_a_shorter_run_leaves_nothing_behind_and_blue_cells_move_their_markers(projected, tmp_path):
    path = shutil.copy(projected, tmp_path / "book.xlsx")
    type_in(path, {"HIVTable!Y24": 0.4, "MortTable!B202": 7400, "HIVTable!AB19": 0.1})
    assert plotted(path)["Calibration"]["Antenatal: targets"].points == {1995: 0.1}
    assert plotted(path)["Calibration"]["STD clinics: surveys"].points == {2000: 0.4}
    run(path, 2000)
    assert_caches_are_the_cells(path)
    charts = plotted(path)
    assert charts["Deaths"]["AIDS deaths"].x == [*range(1985, 2001), *[None] * 485]
    deaths = charts["Reported deaths - Male"]
    assert deaths["Registered (corrected), 1997"].points["15-19"] == pytest.approx(7400 / 0.74)
    assert deaths["Model, 2001 (not projected)"].points == {}


def test_the_longest_projection_fits(inputs, view_of):
    assert YEARS_RUN.labels[-1] == MAX_YEARS
    table = view_of(MAX_YEARS).table(inputs.design.outputs["ChartYears"])
    assert table[-1, 0] == 1985 + MAX_YEARS
    assert np.isfinite(table).all()


def test_with_no_observations_only_the_model_is_drawn(inputs, series):
    def entered(name):
        return np.full(inputs.values[name].shape, np.nan)

    view, outputs = View(Series(series.history), entered), inputs.design.outputs
    assert np.isnan(view.table(outputs["ChartMaleDeaths"])).all(0).tolist() == [True] * 8 + [False]
    assert view.table(outputs["ChartMaleDeathsLegend"]).ravel().tolist() == ["No data"] * 8 + ["Model, 2025/26"]
    assert np.isnan(view.table(outputs["ChartCases"])).all(0).tolist() == [True] * 2 + [False] * 4


def test_the_year_axis_starts_with_the_projection(inputs, projected):
    assert roots(projected)["Deaths"].find(".//{*}valAx/{*}scaling/{*}min").get("val") == "1985"
    later = charts_of(changed(inputs, [("StartYear", 1992)]))
    assert {(chart.x.low, chart.x.high) for chart in later if chart.from_start} == {(1990, None)}


def test_a_population_group_gets_its_own_charts_without_the_national_surveys(inputs):
    sheets = {name: inputs.design.sheets[name] for name in ("HIVTable", "ChartData")}
    own = "ChartData - Black"
    sheets[own] = tuple(replace(t, name=f"{t.name}_Black", sheet=own, group="Black") for t in sheets["ChartData"])
    grouped = replace(inputs, design=replace(inputs.design, groups=("Black",), sheets=sheets))
    theirs = [chart for chart in charts_of(grouped) if chart.sheet.endswith(" - Black")]
    national = ("ANC Age Prevalence", "Reported deaths", "Household Survey", "Activity", "Partner", "Survival")
    assert [chart.sheet for chart in theirs] == [f"{name} - Black" for name in SHEETS if not name.startswith(national)]
    assert {area.sheet for chart in theirs for plot in chart.plots for area in (plot.x, plot.y)} == {own}
    assert violations(skeleton(grouped, {})) == []


def test_a_band_is_stacked_on_an_unseen_lower_limit_behind_the_line():
    file = BytesIO()
    workbook = xlsxwriter.Workbook(file, {"in_memory": True})
    sheet = workbook.add_worksheet("Fan")
    for row, values in enumerate([(2000, 5, 4, 2), (2001, 6, 4, 3)]):
        sheet.write_row(row, 0, values)
    years, *columns = (Area("Fan", 1, column, 2, column) for column in range(1, 5))
    looks = {"Median": Look(BLUE), "Lower": Look("", filled=True), "Interval": Look("#CCE3F0", filled=True)}
    plots = tuple(Plot(name, years, y, look) for (name, look), y in zip(looks.items(), columns, strict=True))
    sheet.insert_chart(
        3, 0, draw(workbook, Chart("Fan", "Fan", Kind.CATEGORIES, Scale("Year"), Scale("People"), plots))
    )
    workbook.close()
    assert violations(file.getvalue()) == []
    root = etree.fromstring(zipfile.ZipFile(file).read("xl/charts/chart1.xml"))
    assert [cached(each) for each in root.iterfind(".//{*}areaChart//{*}val/*")] == [[4, 4], [2, 3]]
    assert [cached(each) for each in root.iterfind(".//{*}lineChart//{*}val/*")] == [[5, 6]]
    assert [entry[0].get("val") for entry in root.iter("{*}legendEntry")] == ["0"]


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="poppler is not installed")
def test_libreoffice_draws_each_on_one_page(soffice, projected, charts, tmp_path):
    pdf = soffice.convert(showing_only(projected, SHEETS, tmp_path / "charts.xlsx"), "pdf", tmp_path)
    texts = subprocess.check_output(["pdftotext", "-raw", pdf, "-"], text=True).split("\f")[:-1]
    subprocess.run(["pdftoppm", "-r", "60", pdf, tmp_path / "page"], check=True)
    for chart, text, page in zip(CHARTS, texts, sorted(tmp_path.glob("page*.ppm")), strict=True):
        assert chart.title in text
        assert "Frame" not in text
        assert all(name in text for name in charts[chart.sheet] if name != "Frame")
        if chart.from_start:
            assert ("1985" in text, "2025" in text, "2045" in text) == (True, True, False), chart.sheet
        _, size, _, data = page.read_bytes().split(b"\n", 3)
        width, height = map(int, size.split())
        assert width > height
        pixels = np.frombuffer(data, np.uint8).reshape(height, width, 3)
        inside = pixels[height // 6 : 2 * height // 3, width // 5 : 2 * width // 3]
        assert (np.ptp(inside, axis=2) > 80).sum() > 50, f"{chart.sheet} has no coloured line"
