"""The command that pip installs."""

import signal
import subprocess
import sys

import translign


def test_it_has_the_version_and_the_exit_codes_of_the_binary(script, command):
    assert command("--version") == [f"translign {translign.__version__}"]
    for arguments, code in (["--nonsense"], 2), (["align", "-i", "missing"], 1):
        for start in [script], [sys.executable, "-m", "translign"]:
            result = subprocess.run([*start, *arguments], capture_output=True, check=False)
            assert (result.returncode, result.stderr[:6]) == (code, b"error:")


def start_applying(script, model, folder):
    model.save(folder / "model")
    process = subprocess.Popen(
        [script, "apply", "-m", folder / "model", "-i", "-"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        bufsize=0,
        # A test run in the background of a shell would pass on an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    process.stdin.write("friend ||| दोस्त\n".encode())
    assert process.stdout.readline() == b"0-0\n"
    return process


def test_ctrl_c_ends_it_at_once(script, model, tmp_path):
    with start_applying(script, model, tmp_path) as process:
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (-signal.SIGINT, b"")


def test_a_closed_pipe_ends_it_quietly(script, model, tmp_path):
    with start_applying(script, model, tmp_path) as process:
        process.stdout.close()
        process.stdin.write("friend ||| दोस्त\n".encode())
        assert (process.wait(60), process.stderr.read()) == (0, b"")


def test_the_stand_ins_that_it_installs_run(command, tmp_path):
    command("install-compat", tmp_path / "bin")
    (tmp_path / "links").write_text("0-1 2-0\n")
    inverted = subprocess.check_output(
        [tmp_path / "bin" / "atools", "-c", "invert", "-i", tmp_path / "links"]
    )
    assert inverted == b"0-2 1-0\n"
