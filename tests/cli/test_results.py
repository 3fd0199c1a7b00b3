"""The content of a 2-D result folder."""

import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
from matplotlib.image import imread
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import cumulative_simpson

import slipwave

STATE = ["vx", "vy", "sxx", "sxy", "syy"]


def test_summary(small_results):
    summary = small_results[0].summary
    assert summary["status"] == "done"
    assert summary["steps"] * summary["dt"] == pytest.approx(0.028)
    assert summary["points"] > 121 * 91
    seconds = summary["seconds"]
    assert seconds["stepping"] > seconds["interface"] > 0
    assert seconds["setup"] > 0 and seconds["output"] > 0


def test_traces_have_every_step_and_the_energy(small_results):
    run, exact = small_results
    times = np.linspace(0.002, 0.03, run.summary["steps"] + 1)
    for result in small_results:
        assert_allclose(result.traces["time"], times, rtol=1e-12)
        assert result.traces["name"].tolist() == ["a", "b"]
        assert_array_equal(result.traces["position"], [[-10, 40], [30, 65]])
    for name in [*STATE, "ux", "uy"]:
        scale = np.abs(exact.traces[name[0] + "x" * (len(name) - 1)]).max()
        assert_allclose(run.traces[name], exact.traces[name], atol=0.01 * scale, err_msg=name)
    assert [run.units[name] for name in ("vx", "sxy", "uy")] == ["m/s", "Pa", "m"]
    assert len(run.traces["energy/total"]) >= 100
    assert_allclose(run.traces["energy/time"][[0, -1]], [0.002, 0.03])


def test_exact_displacement_is_the_integral_of_the_velocity(small_results):
    traces = small_results[1].traces
    integral = cumulative_simpson(traces["vx"], x=traces["time"], initial=0)
    assert_allclose(traces["ux"], integral, atol=1e-4 * np.abs(integral).max())


def test_snapshots_are_at_the_nearest_steps_and_agree_with_the_traces(small_results):
    for result in small_results:
        times = [snapshot.time for snapshot in result.snapshots]
        assert_allclose(times, [0.009, 0.016, 0.023, 0.03], atol=0.501 * result.summary["dt"])
        for snapshot in result.snapshots:
            assert_array_equal(snapshot["x"], np.arange(-40, 81))
            assert_array_equal(snapshot["y"], np.arange(10, 101))
            sample = np.abs(result.traces["time"] - snapshot.time).argmin()
            for name in STATE:
                at_receivers = snapshot[name][[30, 55], [30, 70]]
                margin = 1e-5 * np.abs(result.snapshots[-1][name]).max()
                assert_allclose(at_receivers, result.traces[name][:, sample], atol=margin)


def test_contacts_obey_their_springs(small_results):
    snapshot = small_results[0].snapshots[2]
    assert_allclose(np.hypot(*(snapshot["contact/position"] - [25.3, 60]).T), 20)
    for traction, jump, stiffness in [("normal", "opening", 2e9), ("tangential", "slip", 1e9)]:
        force = snapshot[f"contact/{traction}_traction"]
        assert np.abs(force).max() > 1e5
        spring = stiffness * snapshot[f"contact/{jump}"]
        assert_allclose(spring, force, atol=0.02 * np.abs(force).max())


def test_xdmf_points_at_what_exists(small_results):
    run = small_results[0]
    for name in ["snapshots", "interfaces", "contacts"]:
        tree = ElementTree.parse(run.path / f"{name}.xdmf")
        items = tree.findall(".//DataItem[@Format='HDF']")
        assert items
        for item in items:
            file, dataset = item.text.split(":")
            assert not Path(file).is_absolute()
            with h5py.File(run.path / file) as data:
                shape = tuple(map(int, item.get("Dimensions").split()))
                assert shape in (data[dataset].shape, (1, *data[dataset].shape))
                assert data[dataset].dtype.itemsize == int(item.get("Precision"))
        if name != "interfaces":
            times = [float(time.get("Value")) for time in tree.iter("Time")]
            assert times == [snapshot.time for snapshot in run.snapshots]
    with h5py.File(run.path / "model.h5") as model:
        inside = np.hypot(model["x"][()] - 25.3, model["y"][()][:, None] - 60) < 20
        names = model["material_name"].asstr()[()][model["material"][()]]
    assert_array_equal(names, np.where(inside, "hard", "soft"))


@pytest.mark.parametrize("wave", ["P", "SV"])
def test_pictures_tell_p_from_s_and_have_y_upwards(small, wave):
    del small["interfaces"]
    small["sources"][0].update(wave=wave, angle=90, origin=[0, 10])
    small["time"]["end"] = 0.015  # The wave is still in the lower half.
    slipwave.run(small, "out")
    red, green, blue = np.moveaxis(imread("out/snapshots/000003.png")[..., :3], -1, 0)
    p_hues = [(green > red + 0.3), (red > green + 0.3) & (red > blue + 0.3) & (blue > green)]
    s_hues = [(blue > green + 0.3), (green > blue + 0.3) & (red > green)]
    shown, absent = (p_hues, s_hues) if wave == "P" else (s_hues, p_hues)
    assert all(hue.any() and not hue[: len(hue) // 2].any() for hue in shown)
    assert not any(hue.any() for hue in absent)


def test_the_saved_scenario_gives_the_same_bits_on_other_threads(small_results):
    run = small_results[0]
    again = slipwave.run(run.path / "scenario.json", "again", threads=3)
    assert again.summary["threads"] == 3
    for name in ["scenario.json", "traces.h5", "snapshots/000003.h5", "snapshots/000003.png"]:
        assert (again.path / name).read_bytes() == (run.path / name).read_bytes(), name


def test_output_options_and_awkward_names(small):
    small["title"] = 'a <"rod"> & µ'
    small["precision"] = "single"
    small["receivers"][0]["name"] = '=a,"µ"'
    snapshots = {"count": 2, "fields": ["curl", "vy"]}
    small["output"] = {"snapshots": snapshots, "trace_interval": "1 ms", "csv": True}
    run, exact = slipwave.run(small, "run"), slipwave.exact(small, "exact")

    assert {name for name in run.snapshots[1] if "/" not in name} == {"x", "y", "curl", "vy"}
    assert run.snapshots[1]["vy"].dtype == np.float32
    assert ElementTree.parse("run/snapshots.xdmf").find(".//Grid").get("Name") == small["title"]
    for result in (run, exact):
        assert_allclose(result.traces["time"], np.arange(2, 31) / 1000, rtol=1e-12)
    assert_allclose(run.traces["vx"], exact.traces["vx"], atol=0.01)
    assert run.traces["name"][0] == '=a,"µ"'
    header, *rows = csv.reader(Path("run/traces.csv").read_text("utf-8").splitlines())
    assert header[:2] == ["time", '\'=a,"µ".vx']
    assert_array_equal(np.array(rows, float)[:, header.index("b.sxy")], run.trace("b", "sxy"))


def test_without_receivers_or_snapshots_there_is_still_the_energy(small):
    del small["receivers"]
    small["output"] = {"snapshots": {"count": 0}}
    result = slipwave.run(small, "out")
    assert result.traces["vx"].shape == (0, result.summary["steps"] + 1)
    assert result.traces["energy/total"].max() > 0
    assert result.snapshots == []
    assert json.loads(Path("out/summary.json").read_text())["status"] == "done"
