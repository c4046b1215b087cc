import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assa_xl.errors import InputError, raise_any
from assa_xl.inputs import csv_file
from assa_xl.inputs.csv_file import read_csv

CLEAN = "age,rate\n0,0.25\n1,1234.5\n"


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "t.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_csv(path, ["age", "rate"])

    return read


def rows(table):
    found = list(table.rows(problems := []))
    raise_any(problems)
    return found


def rates(table):
    return [table.number(row, "rate") for row in rows(table)]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("\ufeff" + CLEAN).encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n") + "\x1a",
        CLEAN.replace("\n", "\r"),
        ("Côte d’Ivoire\n" + CLEAN).encode("cp1252"),
        ("Смертность\n" + CLEAN).encode("cp1251"),
        b"Caf\xe9\n" + "age;rate\n0;0,25\n1;1\u00a0234,5".encode(),
        "age;rate\n0;0,25\n1;1\u00a0234,5\n".encode("cp1252"),
        "age\trate\n0\t0,25\n1\t1.234,5\n",
        "sep=;\nage;rate\n0;25%\n1;1234,5\n",
        '"Rates, by age\nAge, in years\n\n' + CLEAN,
        "Title,,,\n,,,\n AGE , Rate ,,\n0,0.25,,\n,,,\n\n1, 1234.5 ,,\n,,,\n",
        '"age", "rate"\n"0" , "0.25" \n"1","1,234.5"\n',
        '"",age,rate\n"a",0,0.25\n"b",1,1234.5\n',
    ],
)
def test_ordinary_files_read_like_a_clean_one(read, content):
    table = read(content)
    assert table.columns == ("age", "rate")
    assert [row["age"] for row in rows(table)] == ["0", "1"]
    assert rates(table) == [0.25, 1234.5]


def test_a_bad_number_is_placed_by_the_lines_of_the_file(read, tmp_path):
    table = read('Title\n\nage,rate,note\n0,1,"two\nlines"\n\n1,n/a,\n')
    assert [row.line for row in rows(table)] == [4, 7]
    with pytest.raises(InputError) as error:
        rates(table)
    assert str(error.value) == f"{tmp_path / 't.csv'}, line 7, column rate: 'n/a' is not a number"


@pytest.mark.parametrize(
    ("content", "first"),
    [
        ("age,rate\n0,1.234\n", 1.234),
        ("age;rate\n0;1,234\n1;0,5\n", 1.234),
        ("age;rate\n0;1.234\n1;0,5\n", 1234),
        ("age;rate\n0;1.234\n1;0.5\n", 1.234),
        ('age,rate\n0,"1,234"\n1,"1,000,000"\n', 1234),
        ('age,rate,other\n0,"1,234","0,5"\n', 1.234),
        ("age;rate;version\n0;1,234;2.1\n1;0,5;2.1\n", 1.234),
    ],
)
def test_other_numbers_show_the_decimal_mark(read, content, first):
    assert rates(read(content))[0] == first


@pytest.mark.parametrize(
    "content",
    [
        "age;rate\n0;1,234\n",
        "age\trate\n0\t1.234\n",
        'age,rate\n0,"1,234"\n',
        "age;rate\n0;1,234\n1;0,5\n2;0.5\n",
        "age;rate;note\n0;1,234;see table\n1;7;2.1\n",
    ],
)
def test_a_number_with_two_readings_is_refused(read, content):
    with pytest.raises(InputError, match=r"line 2, column rate: '1.234' could mean 1234 or 1\.234"):
        rates(read(content))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("age,rate,Rate\n0,1,2\n", "line 1: the header names column 'rate' 2 times"),
        ("Title\nage,rat\n0,1\n", "line 2: the header has no column 'rate'"),
        ("0,1\n1,2\n", "no header line with the columns age, rate"),
        ("age,rate\n0,0,25\n", "line 2: the row has more values .* a comma inside a number"),
        ("age,rate,,\n0,0,25,\n", "line 2: the row has more values"),
        ("age,rate\n0\n1,2\n3\n", "line 2: the row ends after 1 of .*\n.*line 4: the row ends"),
        ("age,,rate\n0,5,1\n", "line 2: '5' is in column 2, which has no heading"),
        ('age,rate\n0,"1\n1,2\n', "line 2: a quotation mark is misplaced or never closed"),
        pytest.param("age,rate\n0,1" + "," * 1_000_000, "line 2: the line is longer", id="long"),
        ("age,rate\n,\n", "no rows under the header"),
        ("\ufeff\n", "the file is empty"),
        (b"PK\x03\x04rest", "save the sheet as CSV"),
        (bytes(range(256)), "not a text file"),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
    ],
)
def test_unusable_files_get_their_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        rows(read(content))


def test_paths_that_cannot_be_read(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_csv(tmp_path / "absent.csv", ["age"])
    with pytest.raises(InputError, match="a folder, not a CSV file"):
        read_csv(tmp_path, ["age"])
    with pytest.raises(InputError, match=r"cannot be read|no such file"):
        read_csv(tmp_path / ("x" * 300), ["age"])


def test_a_huge_file_is_refused(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(csv_file.MAX_BYTES + 1)
    with pytest.raises(InputError, match="larger than 50 MB"):
        read_csv(tmp_path / "huge.csv", ["age"])


def test_rows_are_not_held_in_memory(read):
    table = read(content := "age,rate\n" + "0,0.25\n" * 20_000)
    tracemalloc.start()
    try:
        assert sum(table.number(row, "rate") for row in table.rows([])) == 5_000
        assert tracemalloc.get_traced_memory()[1] < len(content)
    finally:
        tracemalloc.stop()


def test_reading_ends_after_a_thousand_problems(read):
    with pytest.raises(InputError, match=r"line 1002: after so many problems, the rest was not read$") as error:
        rows(read("age,rate\n" + "0\n" * 5_000))
    assert len(error.value.problems) == 1_001


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    numbers=st.lists(st.floats(-1e7, 1e7), max_size=5),
    marks=st.sampled_from([",.", ";,", ";.", "\t,", "\t."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
)
def test_any_dialect_gives_back_the_numbers(tmp_path_factory, numbers, marks, encoding):
    numbers = [*numbers, 0.5]
    text = "age,rate\n" + "".join(f"{age},{number!r}\n" for age, number in enumerate(numbers))
    path = tmp_path_factory.mktemp("dialect") / "t.csv"
    path.write_text(text.translate(str.maketrans(",.", marks)), encoding=encoding)
    assert rates(read_csv(path, ["age", "rate"])) == numbers
