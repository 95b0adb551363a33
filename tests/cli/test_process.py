"""What shows only in a process of its own."""

import json
import os
import pty
import signal
import subprocess
import sys

import pytest

from tests.support.models import simulation_of
from tests.support.servers import RELIVERDICT, environment


def python(*arguments, **variables):
    return subprocess.run(
        [sys.executable, *arguments],
        env=environment() | variables,
        capture_output=True,
        text=True,
        timeout=120,
    )


@pytest.mark.parametrize("line", ["--help", "fit --help"])
def test_help_imports_nothing_heavy(line):
    done = python("-X", "importtime", "-m", "reliverdict", *line.split())
    imported = {row.rpartition("|")[2].strip().partition(".")[0] for row in done.stderr.split("\n")}
    assert done.returncode == 0
    assert "typer" in imported
    assert not imported & {"scipy", "matplotlib", "numpy", "pydantic", "fastapi", "sqlalchemy"}


def test_what_a_c_library_prints_stays_out_of_the_output():
    program = (
        "import ctypes\n"
        "from reliverdict.cli.terminal import muted_stdout\n"
        "print('before')\n"
        "with muted_stdout(): ctypes.CDLL(None).puts(b'buffered in C')\n"
        "print('after')\n"
    )
    assert python("-c", program, PYTHONUNBUFFERED="").stdout == "before\nafter\n"


def test_long_work_shows_progress_on_a_terminal_and_ctrl_c_is_no_verdict(tmp_path):
    request = tmp_path / "request.json"
    request.write_text(json.dumps(simulation_of(10**10)))
    screen, terminal = pty.openpty()
    # A test run that was started in the background would pass on its deafness to Ctrl-C.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(
        [*RELIVERDICT, "analyze", "simulation", request, "--json"],
        env=environment(workers=1),
        stdout=subprocess.PIPE,
        stderr=terminal,
    ) as process:
        signal.signal(signal.SIGINT, before)
        os.close(terminal)
        shown = b""
        while b"%" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert process.stdout.read() == b""
    os.close(screen)
    assert b"simulation: [" in shown
    assert process.returncode == -signal.SIGINT
