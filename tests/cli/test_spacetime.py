"""The 3-D solver as users reach it: each key against an exact solution or an equivalent set-up."""

import json
import math
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose

import validate_spacetime as validation

WATER = {"density": 1000, "vp": 1500, "vs": 0}
ROCK = {"density": 2000, "vp": 2040, "vs": 1200}
RICKER = {"type": "ricker", "frequency": 1000, "delay": 1.2e-3}
AROUND = [[0.7, 0, 0], [0, -0.7, 0], [0, 0, 0.7], [0.45, 0.45, 0.45], [-0.5, 0.4, 0.3]]
FIELDS = ["vx", "vy", "vz", "sxx", "syy", "szz", "syz", "sxz", "sxy"]


def ricker(time):
    a = (np.pi * RICKER["frequency"] * (time - RICKER["delay"])) ** 2
    return (1 - 2 * a) * np.exp(-a)


def misfit(found, expected):
    return np.linalg.norm(np.subtract(found, expected)) / np.linalg.norm(expected)


def box(material=ROCK, size=0.4, **keys):
    return {
        "solver": "spacetime",
        "mesh": {"box": {**{axis: [-size, size] for axis in "xyz"}, "spacing": 0.1}},
        "materials": {"m": material},
        "background": "m",
        "time": {"end": 3e-3},
        "spacetime": {"tolerance": 1e-5},
        "output": {"snapshots": 0},
        **keys,
    }


def tube(material=WATER, **keys):
    """A rigid pipe along z, which absorbs at its ends."""
    mesh = {"box": {"x": [0, 0.1], "y": [0, 0.1], "z": [0, 2], "spacing": 0.05}}
    faces = {"default": "rigid", "zmin": keys.pop("zmin", "absorbing"), "zmax": "absorbing"}
    receivers = [{"position": [0.04, 0.07, 1.5]}]
    return box(material, mesh=mesh, boundaries=faces, receivers=receivers, **keys)


@pytest.fixture
def call(cli):
    def command(name, scenario, *options, status=0):
        Path("s.json").write_text(json.dumps(scenario))
        return cli(name, "s.json", *options, status=status)

    return command


@pytest.fixture
def run(call):
    def traces(scenario, command="run"):
        call(command, scenario, "-o", command, "--overwrite")
        with h5py.File(f"{command}/traces.h5") as file:
            energy = {name: values[()] for name, values in file["energy"].items()}
            return energy | {name: file[name][()] for name in [*FIELDS, "time"]}

    return traces


@pytest.mark.parametrize(
    "name", ["anisotropic plane wave", "fluid on solid", "ball, radial mode", "edges and corners"]
)
def test_oscillations_converge(name):
    tolerance = {"spacetime.tolerance": 1e-5}
    assert validation.validate(validation.CASES[name], name, Path(), False, tolerance)


def test_the_nodal_mode_does_not_lock_a_sphere():
    scenario = validation.CASES["ball, dipole mode"].scenario(8)
    scenario["spacetime"] = {"interfaces": "nodal", "tolerance": 1e-5}
    assert validation.errors(scenario)[0] < 0.08


def test_the_papers_time_weighting_runs_at_its_own_step():
    scenario = validation.CASES["fluid on solid"].scenario(8)
    del scenario["time"]["steps"]
    scenario["spacetime"] = {"time_weighting": "milne_simpson"}
    assert max(validation.errors(scenario)) < 0.13


def test_a_force_matches_stokes(cli, root):
    tolerance = "--set=spacetime.tolerance=1e-4"
    report = json.loads(cli("verify", root / "scenarios/force_3d.json", "--json", tolerance).stdout)
    assert report["traces"]["velocity"]["relative"]["l2"] < 0.12
    assert report["traces"]["stress"]["relative"]["l2"] < 0.12


@pytest.mark.parametrize(
    ("material", "source"),
    [
        (ROCK, {"type": "moment", "moment": [1, -2, 0.5, 0.3, 0.7, -1]}),
        (WATER, {"type": "injection", "amplitude": 2}),
        (WATER, {"type": "explosion", "amplitude": "3 kN m"}),
    ],
    ids=["moment", "injection", "explosion"],
)
def test_other_sources_match_the_full_space(run, material, source):
    wavelet = {"type": "ricker", "frequency": 700, "delay": 1.6e-3}
    scenario = box(
        material,
        0.8,
        boundaries="exact",
        sources=[{**source, "position": [0.02, 0.01, -0.03], "wavelet": wavelet}],
        receivers=[{"position": x} for x in AROUND],
        time={"end": 3.4e-3, "cfl": 0.7},
        spacetime={"tolerance": 1e-4},
    )
    computed, exact = run(scenario), run(scenario, "exact")
    for fields in FIELDS[:3], FIELDS[3:]:
        error = misfit([computed[f] for f in fields], [exact[f] for f in fields])
        assert error < 0.12
    assert_allclose(
        computed["total"], computed["work"] - computed["loss"], atol=1e-3 * computed["total"].max()
    )


def test_a_strain_rate_is_the_rate_of_a_moment(run):
    time = np.linspace(0, 3e-3, 601)
    slope = {"type": "samples", "samples": np.c_[time, np.gradient(ricker(time), time)].tolist()}
    strain = np.array([[1, 2, 0], [2, 0, 1], [0, 1, 3]])
    mu = 2000 * 1200**2
    moment = 2 * mu * strain + (2000 * 2040**2 - 2 * mu) * np.trace(strain) * np.eye(3)
    sources = [
        {"type": "moment", "moment": moment.tolist(), "wavelet": RICKER},
        {"type": "strain_rate", "strain_rate": strain.tolist(), "wavelet": slope},
    ]
    receivers = [{"position": [0.3, 0.1, -0.2]}]
    first, second = (
        run(box(sources=[{**source, "position": [0, 0, 0]}], receivers=receivers))
        for source in sources
    )
    assert misfit(first["vx"], second["vx"]) < 0.01


@pytest.mark.parametrize(
    "face",
    [
        {"type": "velocity", "value": [5, 5, 2]},
        {"type": "traction", "value": [1e6, 0, 3e6]},
        {"type": "traction", "pressure": "3 MPa"},
    ],
    ids=["velocity", "traction", "pressure"],
)
def test_a_piston_sends_its_wavelet_down_a_pipe(run, face):
    traces = run(tube(zmin={**face, "wavelet": RICKER}, time={"end": 4e-3}))
    expected = 2 * ricker(traces["time"] - 1.5 / 1500)
    assert misfit(traces["vz"][0], expected) < 0.04
    assert misfit(traces["szz"][0], -1.5e6 * expected) < 0.04
    assert traces["total"][-1] < 1e-4 * traces["total"].max()


def test_a_gradient_bends_the_travel_time_and_the_amplitude(run):
    gradient = {"from": [0, 0, 0], "to": [0, 0, 1], "vp": 1700, "density": 1100}
    piston = {"type": "velocity", "value": [0, 0, 1], "wavelet": RICKER}
    traces = run(tube({**WATER, "gradient": gradient}, zmin=piston))
    delay = math.log(1800 / 1500) / 200
    amplitude = math.sqrt(1000 * 1500 / (1150 * 1800))
    assert misfit(traces["vz"][0], amplitude * ricker(traces["time"] - delay)) < 0.06


def test_an_initial_pulse_splits_in_two_as_a_formula_and_as_a_table(run):
    pulse = {"type": "gaussian", "center": [0, 0, 1], "width": ["inf", "inf", 0.3], "pressure": 2}
    traces = run(tube(initial=[pulse], time={"end": 1e-3}))
    halves = [np.exp(-(((0.5 + way * 1500 * traces["time"]) / 0.3) ** 2)) for way in (-1, 1)]
    assert misfit(-traces["szz"][0], sum(halves)) < 0.02

    rows = np.zeros((41, 12))
    rows[:, 2] = np.linspace(2, 0, 41)
    rows[:, 6:9] = -2 * np.exp(-(((rows[:, [2]] - 1) / 0.3) ** 2))
    np.savetxt("pulse.csv", rows, delimiter=",")
    table = run(tube(initial=[{"type": "samples", "file": "pulse.csv"}], time={"end": 1e-3}))
    assert misfit(table["szz"], traces["szz"]) < 1e-4


def test_a_plane_wave_enters_through_absorbing_faces(call):
    wave = {"type": "plane_wave", "wave": "S", "direction": [1, 2, 2], "polarisation": [0, 0, 1]}
    scenario = box(sources=[{**wave, "wavelet": RICKER}], receivers=[{"position": [0.1, 0, 0.2]}])
    errors = []
    for spacing in 0.2, 0.1:
        done = call("verify", scenario, "--json", f"--set=mesh.box.spacing={spacing}")
        errors.append(json.loads(done.stdout)["traces"]["velocity"]["relative"]["l2"])
    assert errors[1] < min(0.12, errors[0] / 2**1.5)


def test_a_plane_wave_must_start_ahead_of_a_wall_however_weak_its_wavelet(call):
    weak = {"type": "samples", "samples": [[0, 0], [1e-3, 1e-9], [2e-3, 0]]}
    wave = {"type": "plane_wave", "direction": [0, 0, 1], "origin": [0, 0, 1], "wavelet": weak}
    scenario = box(size=0.2, boundaries={"zmax": "free"}, sources=[wave])
    assert "already reached" in call("check", scenario, status=2).stderr


def test_all_ways_to_write_a_material_give_its_speeds(call):
    def speed(material, direction, wave="P"):
        solution = {"type": "plane_wave", "direction": direction, "wave": wave, "wavelength": 1}
        facts = call("check", box(material, 0.1, boundaries="exact", solution=solution)).stdout
        return pytest.approx(float(re.search(r"oscillation of (\S+) Hz", facts)[1]), rel=1e-6)

    shale = {**ROCK, "thomsen": {"epsilon": 0.22, "delta": 0.22, "gamma": 0.105}}
    assert speed(shale, [0, 0, 1]) == 2040
    assert speed(shale, [1, 0, 0]) == 2040 * 1.2
    assert speed(shale, [1, 0, 1]) == 2040 * math.sqrt(1.22)  # An ellipse, as delta = epsilon.
    assert speed(shale, [1, 0, 0], "S1") == 1200 * 1.1
    assert speed(shale, [1, 0, 0], "S2") == 1200
    assert speed({**shale, "rotation": {"axis": [0, 1, 0], "angle": 45}}, [1, 0, 1]) == 2040
    rows = np.diag([9.0, 9, 9, 1, 4, 6]).tolist()
    assert speed({"density": [1, 4, 1, 0, 0, 0], "stiffness": rows}, [0, 0, 1], "S2") == 0.5
    assert speed({"density": 1, "stiffness": rows}, [0, 0, 1], "S1") == 2
    assert speed({"density": 2, "young": 5, "poisson": 0.25}, [0, 1, 0], "S1") == 1
    assert speed({"density": [1, 4, 1, 0, 0, 0], "bulk_modulus": 36}, [0, 1, 0]) == 3


@pytest.fixture
def layers(root):
    shutil.copy(root / "tests/io/spacetime/meshes/layers_41_binary.msh", "layers.msh")
    return box(
        mesh={"file": "layers.msh", "unit": "1 cm"},
        materials={"rock": ROCK, "water": WATER},
        regions={"sea water": "water"},
        background=None,
        boundaries={"top": "free"},
        initial=[{"type": "uniform", "velocity": [1, 0, 0], "region": "rock"}],
        receivers=[{"position": ["5 mm"] * 3}],
        time={"end": 1e-5},
        output={"snapshots": {"times": [0, 1e-5]}},
    )


def test_snapshots_keep_jumps_sharp_and_the_resolved_scenario_repeats_the_run(run, cli, layers):
    traces = run(layers)
    assert traces["vx"][0, 0] == pytest.approx(1)  # On the seabed, it takes the solid's side.
    assert traces["total"][0] == pytest.approx(2000 * 0.5e-6 / 2)
    with h5py.File("run/model.h5") as model, h5py.File("run/snapshots/000000.h5") as snapshot:
        corners = model["position"][()][model["tetrahedra"][()]]
        volumes = np.linalg.det(corners[:, 1:] - corners[:, :1]) / 6
        assert volumes.min() > 0 and volumes.sum() == pytest.approx(1e-6)
        in_rock = model["region_name"].asstr()[()][model["region"][()]] == "rock"
        found = snapshot["vx"][()][model["tetrahedra"][()]]
        assert_allclose(found, np.outer(in_rock, [1] * 4), atol=1e-12)
    for file, name in re.findall(r">([^<>]+):/(\w+)<", Path("run/snapshots.xdmf").read_text()):
        with h5py.File(f"run/{file}") as data:
            assert name in data
    cli("run", "run/scenario.json", "-o", "again")
    with h5py.File("again/traces.h5") as again:
        assert np.array_equal(again["sxz"], traces["sxz"])


SHEAR = {"type": "moment", "position": [0.005, 0.005, 0.008], "moment": [0, 0, 0, 1, 0, 0]}
SOFTENING = {"from": [0, 0, 0], "to": [0, 0, 0.001], "vs": 600}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"regions": {}}, "region 'sea water' has no material"),
        ({"regions": {"sea wter": "water"}}, "did you mean 'sea water'"),
        ({"boundaries": {"tp": "free"}}, "there is no face 'tp'"),
        ({"boundaries": {"seabed": "free"}}, "not on the outer boundary"),
        ({"boundaries": {"top": "free", "outside": "rigid"}}, "overlaps"),
        ({"boundaries": {"type": "velocity", "value": [0, 0, 1], "wavlet": RICKER}}, "'wavelet'?"),
        ({"boundaries": "exact"}, "none is known"),
        ({"receivers": [{"position": [0, 0, 1]}]}, "outside the mesh"),
        ({"sources": [{**SHEAR, "wavelet": RICKER}]}, "takes no shear"),
        ({"spacetime": {"time_weighting": "milne_simpson"}}, "absorbing faces"),
        ({"materials": {"rock": {**ROCK, "gradient": SOFTENING}, "water": WATER}}, "gradient"),
        ({"materials": {"rock": {"density": 1, "stiffness": {"c11": 1}}}}, "positive definite"),
        ({"mesh": {"ball": {"radius": 1, "spacing": 1e-4}}}, "memory"),
        ({"initial": [], "solution": {"type": "ball_mode", "frequency": 1}}, "is a sphere"),
    ],
)
def test_mistakes_exit_2(call, layers, change, message):
    assert message in call("run", layers | change, status=2).stderr


def test_an_iteration_that_does_not_converge_exits_3(call, layers):
    done = call("run", layers, "-o", "out", "--set=spacetime.max_iterations=3", status=3)
    assert "did not converge" in done.stderr
    assert json.loads(Path("out/summary.json").read_text())["status"] == "failed"
