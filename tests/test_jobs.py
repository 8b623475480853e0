"""Work in several processes gives the results of one, and ends cleanly however it ends."""

import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import pwlgen
from pwlgen import jobs


def mapped(task, work, inputs, processes):
    with jobs.processes(processes):
        return jobs.mapped(task, work, inputs)


def meeting(task):
    """Leave this process's id in a folder, and wait until so many processes have done so."""
    folder, count = task
    Path(folder, str(os.getpid())).touch()
    deadline = time.monotonic() + 60
    while len(os.listdir(folder)) < count and time.monotonic() < deadline:
        time.sleep(0.01)
    return os.getpid()


def dying(task):
    parent, *place = task
    if meeting(place) != parent:
        os._exit(1)
    return parent


def pid_after(seconds):
    time.sleep(seconds)
    return os.getpid()


def script(folder, text):
    """It returns once no process holds the output open."""
    (folder / "s.py").write_text(text)
    done = subprocess.run([sys.executable, "s.py"], capture_output=True, text=True, timeout=120)
    return done.stdout.split(), done.stderr


def test_each_job_is_a_process_and_none_outlives_the_work(folder):
    threads, shares = threading.active_count(), []
    with pwlgen.watch(progress=lambda _, share: shares.append(share)):
        pids = mapped("Solving", meeting, [(folder, 3)] * 50, 3)
    assert len(set(pids)) == 3 and os.getpid() in pids
    assert threading.active_count() == threads
    assert shares[-1] == 1 and max(shares[:-1]) < 1
    for pid in set(pids) - {os.getpid()} if os.name == "posix" else ():
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


def test_the_work_of_a_process_that_dies_is_done_by_the_first(folder):
    assert mapped("Solving", dying, [(os.getpid(), folder, 2)] * 9, 2) == [os.getpid()] * 9
    assert len(os.listdir(folder)) == 2


def test_processes_that_cannot_start_are_done_without(monkeypatch):
    monkeypatch.setattr(sys, "executable", "no such program")
    assert mapped("Solving", int, list("0123456789"), 4) == list(range(10))


def test_by_default_only_long_work_gets_helpers(folder, monkeypatch):
    monkeypatch.setattr(jobs, "usable_cores", lambda: 2)
    assert len(set(mapped("Solving", meeting, [(folder, 2)] * 9, None))) == 2
    started = []
    monkeypatch.setattr(jobs, "SECONDS_FOR_A_HELPER", 1000)
    monkeypatch.setattr(subprocess, "Popen", lambda *words, **_: started.append(words))
    assert mapped("Solving", pid_after, [0.1] * 3, None) == [os.getpid()] * 3
    assert not started


STOPPED = """
import os, threading, time, pwlgen
from pwlgen.jobs import mapped, processes

def stop(task, share):
    if share > 0.02:
        {stop}

try:
    with pwlgen.watch(progress=stop), processes(2):
        mapped("Solving", time.sleep, [0.01] * 5000)
except KeyboardInterrupt:
    print(threading.active_count())
"""


def test_an_interrupt_leaves_no_thread_or_traceback(folder):
    assert script(folder, STOPPED.format(stop="raise KeyboardInterrupt")) == (["1"], "")


AMONG_DATA = """
import os, pathlib, sys, test_jobs
os.chdir("data")
for name in ("linecache", "pickle", "dataclasses", "mpmath"):
    pathlib.Path(f"{name}.py").write_text("open('ran', 'w').close()")
os.mkdir(pids := os.path.abspath("pids"))
sys.path.insert(0, "")
print(len(set(test_jobs.mapped("Solving", test_jobs.meeting, [(pids, 2)] * 9, 2))))
"""


@pytest.mark.parametrize("start", [["-c", AMONG_DATA], ["data/s.py"], ["-m", "data.s"]])
def test_a_helper_runs_no_file_of_the_working_directory(folder, monkeypatch, start):
    (folder / "data").mkdir()
    (folder / "data" / "s.py").write_text(AMONG_DATA)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([".", str(Path(__file__).parent)]))
    assert subprocess.check_output([sys.executable, *start], text=True).split() == ["2"]
    assert not (folder / "data" / "ran").exists()


def test_helpers_add_up_sample_paths(run, folder, monkeypatch):
    (folder / "p.csv").write_text("w1,w2,w3\n1,2.5,3\n4,0,6\n2,2,9\n")
    line = "export --data p.csv --all-columns --cycles --paths -s 3 --format json --jobs"
    alone = run(line, 1)
    monkeypatch.setattr(jobs._Queue, "work_on_next", lambda *_: False)
    assert run(line, 2).output == alone.output


@pytest.mark.parametrize(
    ("options", "code"),
    [("--periods 3 --step 4", 0), ("--periods 3 --step 1e-9", 2), ("--cycles --step 5", 0)],
)
def test_helpers_build_totals_and_grids_to_the_same_bytes_and_notes(
    run, folder, monkeypatch, options, code
):
    rows = (
        f"{sku},{week},gamma,{week * mean},3"
        for sku, mean in [("a", 9), ("b", 7)]
        for week in (1, 2)
    )
    (folder / "i.csv").write_text("\n".join(["sku,week,dist,mean,sd", *rows]))
    line = f"export --items i.csv --by sku --by week {options} -s 9 --format json --jobs"
    with monkeypatch.context() as patch:
        # The first process only waits, and could put nothing on a grid.
        patch.setattr(jobs._Queue, "work_on_next", lambda *_: False)
        patch.setattr(pwlgen.OnGrid, "standardise", None)
        helped = run(line, 2, code=code)
    alone = run(line, 1, code=code)
    assert (helped.stdout, helped.stderr) == (alone.stdout, alone.stderr)
    assert "step" in alone.stderr


def test_threads_may_each_ask_for_processes_in_a_script_with_no_main_guard(folder):
    text = """
from concurrent.futures import ThreadPoolExecutor
import pwlgen
items = [pwlgen.Poisson(mean=mean) for mean in range(1, 40)]
with ThreadPoolExecutor(3) as pool:
    results = list(pool.map(lambda _: pwlgen.solve_many(items, jobs=2), range(3)))
print(results == [pwlgen.solve_many(items)] * 3)
"""
    assert script(folder, text) == (["True"], "")


def test_a_worker_of_another_pool_works_alone(folder):
    text = """
import multiprocessing, subprocess, pwlgen

def work(mean):
    started = []
    subprocess.Popen = lambda *words, **_: started.append(words)
    tables = pwlgen.solve_many([pwlgen.Poisson(mean=mean + i) for i in range(9)], jobs=2)
    return len(tables), len(started)

if __name__ == "__main__":
    with multiprocessing.Pool(1) as pool:
        print(*pool.apply(work, [5]))
"""
    assert script(folder, text) == (["9", "0"], "")


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/", {"cpu.max": "50000 100000"}, 1),
        ("0::/", {"cpu.max": "6400000 100000"}, 8),
        ("0::/", {}, 8),
        ("3:cpu,cpuacct:/x", {"cpu/cpu.cfs_quota_us": "200", "cpu/cpu.cfs_period_us": "100"}, 2),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 8),
    ],
)
def test_the_cores_are_those_of_the_affinity_and_the_quota(
    folder, monkeypatch, membership, files, expected
):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in {"proc/self/cgroup": f"4:memory:/y\n{membership}", **texts}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text + "\n")
    assert jobs.usable_cores(folder) == expected
