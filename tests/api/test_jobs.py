"""Work in several processes ends cleanly, however it ends."""

import os
import subprocess
import sys
import time
from multiprocessing import active_children, get_all_start_methods

import pytest
from support import PWLGEN

import pwlgen
from pwlgen.api.jobs import mapped

SCRIPT = """
import multiprocessing, os, sys, threading, pwlgen
from pwlgen.api.jobs import mapped

def stop(task, share):
    if share > 0.02:
        {stop}

if __name__ == "__main__":
    multiprocessing.set_start_method(sys.argv[1])
    try:
        with pwlgen.watch(progress=stop):
            mapped("Solving", bytes, [300_000] * 2000, 2)
    except KeyboardInterrupt:
        print(len(multiprocessing.active_children()), threading.active_count())
"""


def stopped(folder, how, method):
    """It returns once no worker holds the output open. Results are larger than a pipe."""
    (folder / "s.py").write_text(SCRIPT.format(stop=how))
    done = subprocess.run([sys.executable, "s.py", method], capture_output=True, timeout=120)
    return done.stdout.split(), done.stderr


@pytest.mark.parametrize("method", get_all_start_methods())
def test_an_interrupt_leaves_no_process_thread_or_traceback(folder, method):
    assert stopped(folder, "raise KeyboardInterrupt", method) == ([b"0", b"1"], b"")


@pytest.mark.parametrize("method", get_all_start_methods())
def test_workers_end_quietly_when_the_first_process_dies(folder, method):
    assert stopped(folder, "os._exit(1)", method) == ([], b"")


def test_a_worker_that_dies_gets_one_message():
    with pytest.raises(pwlgen.SolverError, match="ended early"):
        mapped("Solving", os._exit, [1, 1, 1], 2)
    assert not active_children()


def test_more_jobs_than_the_system_allows_get_one_message(folder):
    resource = pytest.importorskip("resource")
    (folder / "i.csv").write_text("mean,sd\n" + "".join(f"{i},1\n" for i in range(40)))
    done = subprocess.run(
        [*PWLGEN, "solve", "--items", "i.csv", "--jobs", "40"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32)),
    )
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert "Use fewer jobs." in done.stderr


def slow_at_first(text):
    time.sleep(0.2 * (text in ("0", "first")))
    return int(text)


def test_results_and_errors_come_in_the_order_of_the_inputs():
    assert mapped("Solving", slow_at_first, list(map(str, range(101))), 3) == list(range(101))
    with pytest.raises(ValueError, match="first"):
        mapped("Solving", slow_at_first, ["first", "second"], 2)
