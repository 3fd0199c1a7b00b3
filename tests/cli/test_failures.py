"""What is protected, and what is kept when a run ends early."""

import os
import resource
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

import slipwave


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@contextmanager
def endless_run(program):
    """Has saved its first snapshot and some steps of its traces in out/."""
    settings = ["--set", "time.end=1000", "--set", 'output.snapshots={"times": [0.002, 1000]}']
    with subprocess.Popen([program, "run", "small.json", "-o", "out", *settings]) as process:
        try:
            while (
                not Path("out/summary.json").exists() or not slipwave.load("out").summary["steps"]
            ):
                assert process.poll() is None
                time.sleep(0.05)
            yield process
        finally:
            process.kill()


def test_results_are_replaced_only_on_request_and_other_files_never(cli, small):
    cli("run", "small.json", "-o", "out")
    own = [Path("out/notes.txt"), Path("out/snapshots/000099.png"), Path("out/traces.csv")]
    for path in own:
        path.write_text("mine")
    before = contents("out")
    assert "--overwrite" in cli("run", "small.json", "-o", "out", status=2).stderr
    cli("run", "small.json", "-o", "out", "--overwrite", "--set", "time.end=-1", status=2)
    cli("run", "small.json", "-o", "out", "--overwrite", "--set", "output.csv=true", status=2)
    assert contents("out") == before

    cli("run", "small.json", "-o", "out", "--overwrite", "--set", "output.snapshots.count=1")
    assert sorted(os.listdir("out/snapshots")) == ["000000.h5", "000000.png", "000099.png"]
    assert [path.read_text() for path in own] == ["mine"] * 3


def test_the_users_own_scenario_json_is_not_replaced(cli, small):
    Path("small.json").rename("scenario.json")
    before = contents(".")
    assert "scenario.json" in cli("run", "scenario.json", "-o", ".", "--overwrite", status=2).stderr
    assert contents(".") == before


def test_a_folder_in_use_can_be_read_but_not_shared(cli, program, small):
    with endless_run(program):
        assert (
            "another run" in cli("run", "small.json", "-o", "out", "--overwrite", status=2).stderr
        )
        result = slipwave.load("out")
        assert result.summary["status"] == "running"
        assert len(result.traces["time"]) > 1
    assert slipwave.load("out").snapshots[0]["vx"].shape == (91, 121)
    cli("run", "small.json", "-o", "out", "--overwrite")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_keeps_all_its_steps(program, small, number):
    with endless_run(program) as process:
        process.send_signal(number)
        assert process.wait() == 128 + number
    result = slipwave.load("out")
    assert result.summary["status"] == "interrupted"
    assert len(result.traces["time"]) == result.summary["steps"] + 1


@pytest.mark.parametrize("limit", [3_000, 60_000, 300_000])
def test_a_failed_write_exits_3_and_leaves_only_whole_files(cli, small, limit, monkeypatch):
    # HDF5 never frees a file that it could not close.
    Path("leaks.txt").write_text("leak:libhdf5\n")
    monkeypatch.setenv("LSAN_OPTIONS", "suppressions=leaks.txt")

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    done = cli("run", "small.json", "-o", "out", status=3, preexec_fn=limit_file_size)
    assert "File too large" in done.stderr
    assert not list(Path("out").rglob("*.part"))
    assert not list(Path("out").glob("snapshots/*"))
    assert '"status": "failed"' in Path("out/summary.json").read_text()


def test_a_folder_that_cannot_be_made_exits_3(cli, small):
    assert "Not a directory" in cli("run", "small.json", "-o", "small.json/out", status=3).stderr


def test_a_blow_up_exits_3_and_keeps_the_results(cli, small):
    # The published method is unstable on a soft contact at low order.
    small["esim"] = {"variant": "classic", "order": 2}
    small["interfaces"][0]["contact"] = {"stiffness": 1e3}
    small["time"]["end"] = 5
    small["output"] = {"snapshots": {"times": [0.003, 5]}}
    with pytest.raises(slipwave.RunError, match=r"t = ") as failure:
        slipwave.run(small, "out")
    result = slipwave.load("out")
    assert result.summary["status"] == "failed"
    assert result.summary["message"] == str(failure.value)
    assert len(result.traces["time"]) == result.summary["steps"] + 1 > 10
    assert np.isfinite(result.snapshots[0]["vx"]).all()
    assert Path("out/snapshots.xdmf").exists()
