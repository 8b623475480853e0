"""The real process, on pipes and on a pseudo-terminal."""

import os
import re
import signal
import subprocess

import pytest
from support import PWLGEN

pty = pytest.importorskip("pty")


def on_terminal(line, interrupt_at=None, **variables):
    inherited = {key: value for key, value in os.environ.items() if key != "NO_COLOR"}
    environment = {**inherited, "TERM": "xterm", "COLUMNS": "80", **variables}
    screen, tty = pty.openpty()
    process = subprocess.Popen(
        [*PWLGEN, *line.split()],
        stdout=tty,
        stderr=tty,
        env=environment,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(tty)
    shown = b""
    try:
        while chunk := os.read(screen, 4096):
            shown += chunk
            if interrupt_at and interrupt_at in shown:
                process.send_signal(signal.SIGINT)
                interrupt_at = None
    except OSError:
        pass
    os.close(screen)
    return process.wait(), shown.decode()


@pytest.mark.parametrize("digits", [6, 30, 300])
def test_a_terminal_shows_the_piped_words_with_style(run, digits):
    code, shown = on_terminal(f"solve -s 5 -d {digits}")
    assert code == 0
    assert "\x1b[1m" in shown
    assert (
        re.sub(r"\x1b\[[0-9;]*m", "", shown).split()
        == run(f"solve -s 5 -d {digits}").stdout.split()
    )


def test_no_color():
    code, shown = on_terminal("solve -s 5", NO_COLOR="1")
    assert code == 0
    assert "0.0339052" in shown
    assert "\x1b" not in shown


def test_a_file_name_is_not_markup(run):
    run("solve -s 3 -o [red]t.json")
    assert "[red]t.json" in on_terminal("verify [red]t.json")[1]


def test_long_work_shows_progress_and_ctrl_c_ends_it(folder):
    code, shown = on_terminal("solve -s 2..80 -d 5000 -o t.json", interrupt_at=b"Solving")
    assert code == 130
    assert "Interrupted." in shown
    assert "Traceback" not in shown
    assert not list(folder.iterdir())


def test_a_closed_pipe_ends_quietly():
    command = [*PWLGEN, "solve", "-s", "1001", "-d", "30"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_standard_output_gets_one_message():
    with open("/dev/full", "w") as full:
        result = subprocess.run([*PWLGEN, "solve"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 2
    assert result.stderr.count("\n") == 1
    assert "No space left" in result.stderr


def test_ctrl_c_ends_every_job(folder):
    (folder / "i.csv").write_text("mean,sd\n" + "".join(f"{i},1\n" for i in range(300)))
    line = "solve --items i.csv -d 5000 --jobs 2 -o t.json"
    # The terminal stays open for as long as any worker holds it.
    code, shown = on_terminal(line, interrupt_at=b"Solving")
    assert (code, shown.count("Interrupted."), "Traceback" in shown) == (130, 1, False)
    assert [path.name for path in folder.iterdir()] == ["i.csv"]
