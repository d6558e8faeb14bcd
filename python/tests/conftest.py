import lzma
import os
import subprocess
import sys
from pathlib import Path

import pytest

import translign

TESTDATA = Path(__file__).resolve().parents[2] / "testdata"


def lines(text):
    return text.removesuffix("\n").split("\n")


@pytest.fixture(scope="session")
def leave_out():
    """Skips a test for want of something, or fails it in CI."""

    def leave_out(reason):
        if os.environ.get("CI") == "true":
            pytest.fail(f"{reason}, and CI leaves nothing out")
        pytest.skip(f"left out: {reason}")

    return leave_out


@pytest.fixture(scope="session")
def testdata():
    return TESTDATA


@pytest.fixture(scope="session")
def sample():
    return [lines((TESTDATA / name).read_text("utf-8")) for name in ("sample.en", "sample.hi")]


@pytest.fixture(scope="session")
def benchmark_lines(leave_out):
    """Reads the source and the target lines of some parts of a set in the data folder."""
    if "TRANSLIGN_DATA" not in os.environ:
        leave_out("TRANSLIGN_DATA is not set")

    def read(path):
        if path.stem == "train":
            return lzma.decompress(Path(f"{path}.xz").read_bytes())
        return path.read_bytes()

    def benchmark_lines(name, *parts):
        folder = Path(os.environ["TRANSLIGN_DATA"], "align", name)
        return [
            lines(b"".join(read(folder / f"{part}.{side}") for part in parts).decode())
            for side in ("src", "tgt")
        ]

    return benchmark_lines


@pytest.fixture(scope="session")
def wpt05(benchmark_lines):
    return benchmark_lines("wpt05-en-hi", "test", "dev", "train")


@pytest.fixture(scope="session")
def model(sample):
    return translign.Model.train(*sample)


@pytest.fixture(scope="session")
def script():
    """The command that pip has installed."""
    return Path(sys.executable).with_name("translign")


@pytest.fixture(scope="session")
def command(script):
    """Runs the command, and returns the lines that it prints."""

    def command(*arguments, given=""):
        output = subprocess.check_output([script, "-q", *arguments], input=given.encode())
        return lines(output.decode())

    return command


@pytest.fixture(scope="session")
def command_links(command):
    """The lines of `translign align` for two lists of strings."""

    def command_links(sources, targets, *flags):
        given = "".join(f"{s} ||| {t}\n" for s, t in zip(sources, targets, strict=True))
        return command("align", "-i", "-", *flags, given=given)

    return command_links


@pytest.fixture(scope="session")
def small(sample):
    """Too few pairs to be aligned well without help, and their sure gold links."""
    gold = [line.split() for line in lines((TESTDATA / "sample.gold").read_text())[:60]]
    sure = [[tuple(map(int, it.split("-"))) for it in links if "-" in it] for links in gold]
    return sample[0][:60], sample[1][:60], sure


@pytest.fixture(scope="session")
def encoder():
    """The folder of a tiny model with random weights."""
    if "encoder" not in os.environ.get("TRANSLIGN_FEATURES", ""):
        pytest.skip("left out: scripts/test-encoder runs it")
    return TESTDATA / "encoder" / "tiny-bert"


@pytest.fixture(scope="session")
def learnt(sample, command_links, tmp_path_factory):
    """A model that has learnt from the sample's first lines, and the lines that it printed."""
    gold, path = (tmp_path_factory.mktemp("learnt") / name for name in ("gold", "model"))
    gold.write_text("\n".join(lines((TESTDATA / "sample.gold").read_text())[:60]))
    flags = ["--learn-from", gold, "--save-model", path, "--probabilities"]
    return path, command_links(*sample, *flags)
