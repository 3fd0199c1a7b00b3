"""Runs that are stopped, killed or extended, against ones that are not."""

import json
import random
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

import slipwave


def assert_same_results(folder, reference):
    names = sorted(path.relative_to(reference) for path in Path(reference).rglob("*.*"))
    for name in names:
        if name.suffix in (".png", ".xdmf") or (name.suffix == ".h5" and name.stem != "checkpoint"):
            assert (folder / name).read_bytes() == (reference / name).read_bytes(), name
    assert slipwave.load(folder).summary["status"] == "done"


def write(scenario, **output):
    scenario["time"]["end"] = 0.07
    scenario["output"] = {"snapshots": {"count": 7}, **output}
    Path("small.json").write_text(json.dumps(scenario))


def stop_once_there_is(file, program, how, delay=0.0):
    command = [program, "run", "small.json", "-o", "broken", "--resume", "--threads", "1"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        while not Path("broken", file).exists() and process.poll() is None:
            time.sleep(0.002)
        time.sleep(delay)
        process.send_signal(how)
    return process.returncode


@pytest.mark.parametrize("precision", ["double", "single"])
def test_a_run_killed_again_and_again_gives_the_bits_of_an_unbroken_one(
    cli, program, small, precision
):
    small["precision"] = precision
    write(small, checkpoint_steps=13, trace_interval=7e-4)
    cli("run", "small.json", "-o", "whole")
    rng = random.Random(precision)
    for index in (0, 2, 4):
        stop_once_there_is(
            f"snapshots/{index:06}.png", program, signal.SIGKILL, rng.uniform(0, 0.03)
        )
        for file in Path("broken").rglob("[!.]*.h5"):
            h5py.File(file).close()
    assert "Resuming" in cli("run", "small.json", "-o", "broken", "--resume").stderr
    assert_same_results(Path("broken"), Path("whole"))


def test_an_interrupted_run_leaves_a_checkpoint(cli, program, small):
    write(small)
    cli("run", "small.json", "-o", "whole")
    assert (
        stop_once_there_is("snapshots/000000.png", program, signal.SIGTERM) == 128 + signal.SIGTERM
    )
    assert (
        "Resuming broken from step" in cli("run", "small.json", "-o", "broken", "--resume").stderr
    )
    assert_same_results(Path("broken"), Path("whole"))


def test_a_finished_run_can_be_extended(small):
    small["output"]["checkpoint_steps"] = 1000
    first = slipwave.run(small, "out")
    later = {"time.end": 0.05}
    extended = slipwave.run(small, "out", overrides=later, resume=True)
    unbroken = slipwave.run(small, "other", overrides=later)

    time, count = extended.traces["time"], len(first.traces["time"])
    assert 0.05 <= time[-1] < 0.05 + first.summary["dt"]
    assert np.array_equal(extended.traces["ux"][:, :count], first.traces["ux"])
    expected = np.interp(time[:-1], unbroken.traces["time"], unbroken.trace("b", "vx"))
    assert extended.trace("b", "vx")[:-1] == pytest.approx(expected, abs=0.01 * abs(expected).max())
    times = [snapshot.time for snapshot in extended.snapshots]
    assert times == sorted(set(times))
    assert times[3] == first.traces["time"][-1] < times[-1]


def test_what_cannot_be_resumed_is_refused_and_nothing_is_lost(cli, small):
    write(small, checkpoint_steps=1000)
    resume = ["run", "small.json", "--resume", "--set", "time.end=0.01"]
    cli(*resume)
    traces = Path("out/small/traces.h5").read_bytes()
    changed = cli(*resume, "--set", "materials.hard.vs=1700", status=2).stderr
    assert "materials.hard.vs was 1800" in changed
    assert "already past it" in cli(*resume, "--set", "time.end=0.005", status=2).stderr
    checkpoint = Path("out/small/checkpoint.h5")
    checkpoint.write_bytes(checkpoint.read_bytes()[:5000])
    assert "damaged" in cli(*resume, status=2).stderr
    assert Path("out/small/traces.h5").read_bytes() == traces
