"""The frame round the commands: arguments, exit statuses, output, progress and Ctrl-C."""

import json
import os
import select
import signal
import subprocess
import sys

import pytest

import bezout as bz
from bezout.cli import main

posix = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs POSIX signals and terminals")

# The real frame round a command that never returns from FLINT, where Python cannot handle a signal.
STUCK = """
import sys, flint, bezout.cli, bezout.commands.assign as command, time
from bezout.proofs.history import recorded

@recorded("factoring a large number")
def run(arguments):
    print("started", flush=True)
    time.sleep(0.2)
    (flint.fmpz(2**521 - 1) * flint.fmpz(2**607 - 1)).factor()

command.run = run
sys.exit(bezout.cli.main())
"""


@pytest.fixture
def plant(tmp_path):
    path = tmp_path / "plant.json"
    path.write_text('{"delay": 0.5, "A": [[0, 1], [0, 0]], "B": [0, "z"]}')
    return str(path)


def bezout(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([sys.executable, "-m", "bezout", *arguments], timeout=120, **options)


@pytest.mark.parametrize("words", [["-1,-2"], ["-1, -2"], ["-1", "-2"], ["-1,", "-2"], ["−1,−2"], ["-(1),-2"]])
def test_poles_after_a_space(plant, capsys, words):
    assert main(["assign", "--poles", *words, plant, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["characteristic"] == "s^2 + 3*s + 2"


@pytest.mark.parametrize(
    ("error", "status"),
    [
        (bz.NotControllable("cause", [0]), 1),
        (bz.NotAssignable("cause"), 1),
        (bz.InputError("cause"), 2),
        (bz.NotAssignable("cause", proved=False), 3),
        (bz.Undecided("cause"), 3),
        (KeyError("cause"), 4),
    ],
)
def test_only_a_proved_no_has_status_1(plant, capsys, monkeypatch, error, status):
    def fail(path):
        raise error

    monkeypatch.setattr(bz, "load", fail)
    assert main(["assign", plant, "--poles=-1,-2", "--json"]) == status
    output = capsys.readouterr()
    assert json.loads(output.out)["error"] == type(error).__name__ and "cause" in output.err


def test_every_command_gives_the_version_of_its_json(plant, tmp_path, capsys):
    proof, pair = str(tmp_path / "proof.json"), tmp_path / "pair.json"
    pair.write_text('{"A": [[1]], "B": [1]}')
    assign = ["assign", plant, "--poles=-1,-2", "--certificate", proof]
    for words in assign, ["verify", proof], ["analyze", plant], ["analyze", str(pair)]:
        assert main([*words, "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["format_version"] == 1


def test_bad_arguments_are_reported_in_json_too(plant, capsys):
    assert main(["assign", plant, "--json"]) == 2
    assert "--poles" in json.loads(capsys.readouterr().out)["message"]
    assert main([]) == 2


def test_bad_input_from_a_shell(plant):
    done = bezout("assign", plant + ".absent", "--poles=-1")
    assert (done.returncode, done.stdout) == (2, b"")
    assert done.stderr.startswith(b"bezout: ") and len(done.stderr.splitlines()) == 1


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
@pytest.mark.slow
def test_a_narrow_encoding(plant, encoding):
    done = bezout("assign", plant, "--poles=-1,-2", env=os.environ | {"PYTHONIOENCODING": encoding})
    assert (done.returncode, done.stderr) == (0, b"")
    assert "integral" in done.stdout.decode(encoding) and b"\\u" not in done.stdout


@posix
@pytest.mark.slow
def test_a_closed_pipe(plant):
    reading, writing = os.pipe()
    os.close(reading)
    done = bezout("assign", plant, "--poles=-1,-2", stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@posix
@pytest.mark.parametrize(("stop", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGKILL", -9)])
@pytest.mark.slow
def test_a_signal_ends_the_work_inside_flint(plant, stop, status):
    if stop == "SIGKILL" and sys.platform != "linux":
        pytest.skip("elsewhere the work ends only once FLINT returns")
    with subprocess.Popen(
        [sys.executable, "-c", STUCK, "assign", plant, "--poles=-1"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stdout.readline() == b"started\n"
        assert not select.select([process.stderr], [], [], 0.5)[0]
        process.send_signal(getattr(signal, stop))
        errors = process.communicate(timeout=60)[1]  # the pipes close only when no process is left
    assert (process.returncode, errors) == (status, b"bezout: interrupted\n" * (stop == "SIGINT"))


@posix
@pytest.mark.slow
def test_progress_and_ctrl_c_on_a_terminal(plant):
    import fcntl
    import termios

    def take_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        fcntl.ioctl(2, termios.TIOCSCTTY, 0)

    keyboard, terminal = os.openpty()
    command = [sys.executable, "-c", STUCK, "assign", plant, "--poles=-1"]
    options = {"stdout": subprocess.PIPE, "stderr": terminal, "start_new_session": True, "preexec_fn": take_terminal}
    shown = b""

    def wait_for(text):
        nonlocal shown
        while text not in shown:
            assert select.select([keyboard], [], [], 60)[0], shown
            shown += os.read(keyboard, 4096)

    with subprocess.Popen(command, **options) as process:
        try:
            wait_for(b"factoring a large number")
            os.write(keyboard, b"\x03")
            wait_for(b"\rbezout: interrupted")
            assert process.wait(60) == 130 and process.stdout.read() == b"started\n"
        finally:
            process.kill()
            os.close(keyboard)
            os.close(terminal)
    assert b"bezout: 0:0" in shown and b"Traceback" not in shown
