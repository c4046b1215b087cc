import subprocess
import sys

import matplotlib
import pytest

import assa_xl
from assa_xl.api.results import Result
from assa_xl.cli import main

matplotlib.use("agg")


@pytest.fixture(scope="module")
def result():
    return assa_xl.project(assa_xl.defaults(), 2010)


@pytest.mark.parametrize(
    ("model", "variant", "group"),
    [
        ("assa2008", "full", "Black"),
        ("assa600", "lite", "all"),
        ("backcalc", "lite", "urban"),
        ("partnerships", "lite", "all"),
    ],
)
def test_every_table_holds_the_figures_of_the_export(model, variant, group):
    result = assa_xl.project(assa_xl.defaults(model, variant), 1992)
    rows = result.to_frame(by_age=True).query("group == @group")
    for (indicator, sex), own in rows.groupby(["indicator", "sex"]):
        table = result.table(indicator, sex=sex, group=group).rename(index=str)
        exported = own.pivot(index="ages", columns="year", values="value").loc[table.index]
        assert table.to_numpy().tolist() == exported.to_numpy().tolist()
    assert "1992" in result._repr_html_()


def test_mortality_by_single_ages_compounds_to_45q15(result):
    rates = result.table("mortality_rate", sex="female")
    assert (list(rates.index), list(rates)) == (list(range(91)), list(result.years))
    adult = result.table("adult_mortality", sex="female").loc["all"]
    assert (1 - (1 - rates.loc[15:59]).prod()).tolist() == pytest.approx(adult.tolist())


def test_a_plot_draws_the_export(result):
    ax = result.plot("prevalence", ages="15-49")
    rows = result.to_frame().query("indicator == 'prevalence' and sex == 'both' and ages == '15-49'")
    assert ax.lines[0].get_xydata().tolist() == rows[["year", "value"]].to_numpy().tolist()
    assert ax.get_title() == "Prevalence, aged 15-49"
    assert result.plot("antenatal_prevalence", ax=ax, label="Clinics") is ax
    assert [text.get_text() for text in ax.get_legend().texts] == ["Prevalence, aged 15-49", "Clinics"]


@pytest.mark.parametrize(
    ("indicator", "options", "message"),
    [
        ("prevalance", {}, "Did you mean prevalence"),
        ("antenatal_prevalence", {"sex": "male"}, "female"),
        ("births", {"ages": "15-49"}, "it has all"),
        ("births", {"group": "urban"}, "not one of all"),
    ],
)
def test_what_the_model_lacks_is_refused(result, indicator, options, message):
    with pytest.raises(assa_xl.InputError, match=message):
        result.plot(indicator, **options)


def test_a_plot_without_matplotlib_says_what_to_install(result, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, "assa_xl.api.plots", raising=False)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        result.plot("prevalence")


def test_the_notes_are_those_of_the_command(tmp_path, capsys):
    book = tmp_path / "book.xlsx"
    assa_xl.defaults().replace({"ArtOn": True}, from_year=2005).save(book)
    assert main(["run", str(book), "--set", "ArtOn=No", "--to", "2010", "--no-save"]) == 0
    said = [line.removeprefix("Note: ") for line in capsys.readouterr().err.splitlines() if line.startswith("Note: ")]
    assumptions = assa_xl.load(book).replace({"ArtOn": False})
    assert len(said) == 3
    assert assa_xl.project(assumptions, 2010).notes == assa_xl.project_many([assumptions], 2010)[0].notes == tuple(said)


def test_a_note_stays_text_in_a_notebook(result):
    assert "&lt;script&gt;" in Result(result._projection, ["<script>"])._repr_html_()


def test_every_name_is_found_but_none_is_loaded_at_the_start():
    assert all(getattr(assa_xl, name) is getattr(assa_xl.api, name) for name in set(assa_xl.__all__) - {"InputError"})
    script = "import sys, assa_xl.api, assa_xl.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
