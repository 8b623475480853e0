"""Where output goes: notebooks, pipes, and files that must not be touched."""

import errno
import io
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout

import pytest
from support import PWLGEN

from pwlgen.cli import main, options, streams

DATA = "demand\n1\n2\n5\n"


@pytest.fixture
def in_notebook(folder, monkeypatch):
    """As in ipykernel, the streams take only text, and the arguments are the kernel's."""
    monkeypatch.setitem(sys.modules, "ipykernel", None)
    monkeypatch.setattr(sys, "argv", ["ipykernel_launcher.py", "-f", "kernel.json"])
    monkeypatch.setattr(sys, "stdin", io.StringIO())

    def call(line):
        with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
            code = main(line.split() or None)
        return code, out.getvalue(), err.getvalue()

    return call


def test_main_in_a_notebook(in_notebook):
    for line in ("solve -s 5", "solve -s 5 -d 6 --format json"):
        code, out, err = in_notebook(line)
        assert (code, "0.0339052" in out, err) == (None, True, "")
    assert in_notebook("")[1].startswith("Usage: pwlgen")
    for line, fix in (("plot -s 2 -o -", "Add -o FILE"), ("verify -", "Name a file")):
        code, out, err = in_notebook(line)
        assert (code, out, fix in err) == (2, "", True)


@pytest.mark.parametrize("output", ["./d.csv", "other name.csv"])
def test_the_data_is_not_replaced_under_any_name(refused, folder, output):
    (folder / "d.csv").write_text(DATA)
    os.link("d.csv", "other name.csv")
    assert "would be lost" in refused("solve --data d.csv -o", output)
    assert (folder / output).read_text() == DATA


def test_the_data_is_not_replaced_when_it_comes_as_standard_input(folder):
    (folder / "d.csv").write_text(DATA)
    with open("d.csv") as data:
        command = [*PWLGEN, "solve", "--data", "-", "-o", "d.csv"]
        done = subprocess.run(command, stdin=data, capture_output=True, text=True)
    assert (done.returncode, "would be lost" in done.stderr) == (2, True)
    assert (folder / "d.csv").read_text() == DATA


def test_a_file_that_windows_holds_open_is_noticed_before_the_solve(refused, folder, monkeypatch):
    def locked(*_):
        raise PermissionError(errno.EACCES, "It is being used by another process")

    (folder / "t.csv").write_text("precious")
    monkeypatch.setattr(os, "replace", locked)
    monkeypatch.setattr(options, "solve_sizes", lambda *_: pytest.fail("It was solved."))
    assert "Close it if another program has it open" in refused("solve -o t.csv")
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"t.csv": "precious"}


@pytest.mark.parametrize(("platform", "code"), [("win32", 0), ("linux", 2)])
def test_on_windows_a_closed_pipe_is_an_invalid_argument(run, monkeypatch, platform, code):
    def closed(_):
        monkeypatch.setattr(streams, "sys", type("sys", (), {"platform": platform}))
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(streams, "_write_standard_output", closed)
    assert bool(run("solve -s 3 --format csv", code=code).stderr) == bool(code)
