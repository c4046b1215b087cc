"""Keeping, finding and calling the compiled model."""

import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import llvmlite.binding as llvm
import numpy as np
import pytest

from assa_xl.compiling import cache, fallback, machine_code
from assa_xl.compiling import kernels as compiled
from assa_xl.inputs.changes import changed
from assa_xl.inputs.defaults import default_inputs
from assa_xl.model import running
from assa_xl.model.running import run_history, run_years
from tests.model.engine import assumptions


@pytest.fixture(scope="module")
def given():
    a, tables = assumptions().for_model("")
    run_history(a, tables, 0)
    return a, tables


@pytest.fixture
def program(given):
    return running.program(given[0].dtype)


@pytest.fixture(autouse=True)
def not_forced(monkeypatch):
    monkeypatch.delenv("ASSA_XL_FALLBACK", raising=False)


@pytest.fixture
def folders(tmp_path, monkeypatch):
    both = [tmp_path / "package", tmp_path / "user"]
    monkeypatch.setattr(cache, "folders", lambda: both)
    return both


def test_a_folder_that_cannot_be_written_to_is_passed_over(folders):
    folders[0].write_text("")  # permissions would not stop an administrator
    assert cache.write("key", b"code")
    assert (cache.read("key"), cache.read("other")) == (b"code", None)


def test_damaged_code_is_not_used(folders):
    cache.write("key", b"code")
    (path,) = folders[0].iterdir()
    path.write_bytes(path.read_bytes()[:-1])
    assert cache.read("key") is None


def test_old_versions_are_cleared_out_and_other_files_kept(folders):
    folders[0].mkdir()
    (folders[0] / "model-mine.bin").write_text("")
    for version in range(12):
        cache.write(str(version), b"code")
    assert len(list(folders[0].iterdir())) == 9
    assert (folders[0] / "model-mine.bin").exists()


def test_an_edit_to_any_file_changes_the_fingerprint(tmp_path, monkeypatch):
    (compiling := tmp_path / "compiling").mkdir()
    monkeypatch.setattr(cache, "HERE", compiling)
    edits = [(name, text) for text in "12" for name in ("a.py", "b.py", "reference.npz", "compiling/c.py")]
    seen = set()
    for name, text in edits:
        (tmp_path / name).write_text(text)
        seen.add(cache.fingerprint(tmp_path))
    assert len(seen) == len(edits)


def test_numbas_files_have_a_folder_for_each_version_and_old_ones_go(folders):
    folders[0].write_text("")
    assert len({cache.numba_folder(str(version)) for version in range(12)}) == 12
    assert len(list(folders[1].iterdir())) == 8


def test_a_compile_is_announced_and_refuses_source_that_has_changed(program, folders, monkeypatch):
    calls = []
    monkeypatch.setattr(compiled, "on_compile", lambda: calls.append(1))
    with pytest.raises(RuntimeError, match="source has changed"):
        machine_code.load(program._replace(source="an earlier version"))
    assert calls == [1]
    assert not folders[0].exists()


def test_a_later_process_neither_compiles_nor_imports_numba():
    assumptions()
    script = (
        "import sys; from assa_xl.compiling import kernels; kernels.on_compile = lambda: sys.exit('compiled');"
        "from assa_xl.inputs.defaults import default_inputs; default_inputs('assa2002');"
        "assert 'numba' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=cache.HERE.parents[1]).returncode == 0


def test_threads_and_run_history_give_the_same_bytes():
    a, tables = assumptions().for_model("")
    with ThreadPoolExecutor(4) as pool:
        histories = set(pool.map(lambda _: run_history(a, tables, 30).tobytes(), range(8)))
    assert histories == {run_years(a, tables, 30).history.tobytes()}


def test_arrays_of_the_wrong_shape_do_not_reach_the_machine_code():
    a, tables = assumptions().for_model("")
    with pytest.raises(ValueError, match="male_mortality"):
        run_years(a, tables._replace(male_mortality=np.zeros((3, 100))), 1)
    with pytest.raises(ValueError, match="records"):
        run_years(a, tables, 1, np.zeros(1))
    with pytest.raises(ValueError, match="-1 years"):
        run_years(a, tables, -1)


def test_the_reference_figures_are_up_to_date(given):
    layout = given[0].dtype
    assert running.fault(layout, running._engine(layout)) is None, "run scripts/reference_figures.py"


@pytest.mark.parametrize(
    ("field", "factor"), [("orphans", np.nan), ("year", 0), ("population", 1 + 1e-8), ("starting_art", 1 - 1e-8)]
)
def test_the_check_finds_wrong_figures(given, field, factor):
    def engine(*first):
        call = running._engine(given[0].dtype)(*first)

        def spoilt(rows, prepare):
            call(rows, prepare)
            rows[field] *= factor

        return spoilt

    assert field in running.fault(given[0].dtype, engine)


@pytest.mark.parametrize("absent", ["by_contagion", "art_on"])
def test_an_assumption_newer_than_the_figures_is_taken_to_be_neutral(given, absent):
    layout, stored = given[0].dtype, dict(np.load(running.REFERENCE))
    was_neutral = stored.pop(f"assa2008.in.{absent}") == 0
    found = running.figures(layout, running._engine(layout), stored, "assa2008")
    assert np.allclose(found["assa2008.out.population"], stored["assa2008.out.population"], 1e-9) == was_neutral


def faulty(body):
    """Real machine code, with this for its entry point."""
    machine = machine_code.target_machine()
    module = llvm.parse_assembly(
        f"declare void @llvm.trap() declare void @absent() define i32 @{machine_code.ENTRY}() {{ {body} }}"
    )
    module.triple = machine.triple
    return machine.emit_object(module)


FAULTY = {
    "crash": lambda _: faulty("call void @llvm.trap() ret i32 0"),
    "missing symbol": lambda _: faulty("call void @absent() ret i32 0"),
    "no results": lambda _: faulty("ret i32 0"),
    "no translation": lambda _: machine_code._child(["-c", "from numba import gone"], None, 60),
}


@pytest.fixture
def stand_in(given, monkeypatch):
    """A working engine in the fallback's place, which saves compiling it."""
    engine = running._engine(given[0].dtype)
    monkeypatch.setattr(fallback, "load", lambda _: engine)
    return engine


@pytest.mark.parametrize("kind", FAULTY)
def test_a_failing_child_leads_to_the_fallback_for_good(program, stand_in, folders, monkeypatch, caplog, kind):
    monkeypatch.setattr(machine_code, "_compile", FAULTY[kind])
    assert machine_code.load(program) is stand_in
    assert caplog.messages == [machine_code.SLOWER]
    (only,) = folders[0].iterdir()
    assert b"ended with" in only.read_bytes()
    monkeypatch.setattr(machine_code, "_compile", lambda _: pytest.fail("tried again"))
    assert machine_code.load(program) is stand_in


PROJECT = """
import pickle, sys
from assa_xl.compiling import kernels as compiled
from assa_xl.compiling import machine_code
from assa_xl.model.running import run_years
{}
histories = []
for a, tables in pickle.load(sys.stdin.buffer):
    for array in (a, *tables):
        array.flags.writeable = False
    first = run_years(a, tables, 25)
    histories += first.history, run_years(a, tables, 40, first.before).history
pickle.dump(histories, sys.stdout.buffer)
"""


def test_the_fallback_gives_the_same_results_and_is_kept(given, tmp_path):
    targets = [("DiagnosedTarget[2030]", 0.97), ("TreatedTarget[2030]", 0.95), ("InjectablePrepStarts[2027]", 5e5)]
    cases = [given, changed(default_inputs("sa2025"), targets).for_model("")]

    def projected(setup, **settings):
        environment = os.environ | {"ASSA_XL_CACHE": str(tmp_path), "NUMBA_OPT": "0"} | settings
        command = [sys.executable, "-c", PROJECT.format(setup)]
        done = subprocess.run(
            command, input=pickle.dumps(cases), capture_output=True, env=environment, cwd=cache.HERE.parents[1]
        )
        assert done.returncode == 0, done.stderr.decode()
        return np.concatenate(pickle.loads(done.stdout)), done.stderr.decode().splitlines()

    slow, said = projected("machine_code._compile = lambda _: b'not machine code'")
    assert said == [machine_code.SLOWER]
    wholes = [run_history(*case, 65) for case in cases]
    fast = np.concatenate([part for whole in wholes for part in (whole[:26], whole[25:])])
    for name in fast.dtype.names:
        tolerance = 1e-6 if "orphans" in name else 1e-9
        np.testing.assert_allclose(slow[name], fast[name], rtol=tolerance, atol=1e-9, err_msg=name)

    kept = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}
    forced, said = projected("compiled.on_compile = machine_code._fast = sys.exit", ASSA_XL_FALLBACK="1")
    assert (forced.tobytes(), said) == (slow.tobytes(), [])
    assert kept
    assert kept == {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}
