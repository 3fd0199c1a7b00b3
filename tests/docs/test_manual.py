"""Runs the commands, code and scenarios that README.md and docs/ show, and follows their links."""

import argparse
import json
import os
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

import manual
import short_run
import slipwave
from json_trees import changed, parse_commented, places
from manual import PAGES, ROOT

pytestmark = pytest.mark.filterwarnings("ignore::slipwave.ScenarioWarning")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)

# These build, install or launch, and have tests or scripts of their own.
NOT_RUN = re.compile(r"[^#\n]*\b(cmake|cpack|ctest|mpirun|pip|pytest|sudo)\b")
PLACEHOLDER = re.compile(r"\b[A-Z]{3,}\b|\.\.\.")

WATER = {"density": 1000, "vp": 1500, "vs": 0}
ROCK = {"density": 2000, "vp": 2040, "vs": 1200}
FORCE = {"type": "force", "position": [0, 0, 0], "force": [0, 0, 1]}
BALL = {
    "solver": "spacetime",
    "mesh": {"ball": {"radius": 1, "spacing": 0.5, "cores": [{"name": "core", "radius": 0.5}]}},
    "materials": {"rock": ROCK, "water": WATER, "crystal": ROCK},
    "background": "rock",
    "regions": {"core": "rock"},
    "boundaries": {"type": "velocity", "value": [0, 0, 0]},
    "sources": [{**FORCE, "wavelet": {"type": "ricker", "frequency": 100}}],
    "time": {"end": 0.01},
}


def shell(command, program):
    stand_in = shlex.join([sys.executable, short_run.__file__, program])
    script = f'slipwave() {{ {stand_in} "$@"; }}\n{command.replace("build/slipwave", "slipwave")}'
    subprocess.run(["bash", "-eo", "pipefail", "-c", script], check=True)


def block_commands(page):
    return [command for block in manual.blocks(page) for command in manual.commands(*block)]


@each_page
def test_the_commands_and_the_python_run(page, program, cli, capsys):
    Path("scenarios").symlink_to(ROOT / "scenarios")
    variables = {}
    for language, text in manual.blocks(page):
        if language == "python":
            exec(text, variables)
        for command in manual.commands(language, text):
            if not command.startswith("tools/") and not NOT_RUN.match(command):
                shell(command, program)

    for span in manual.spans(page):
        if re.fullmatch(r"out/[a-z].*\.\w+", span):
            assert Path(span).exists()
        if not span.startswith("slipwave "):
            continue
        words = span.split()[1:]
        if len(words) > 1 and not PLACEHOLDER.search(span):
            shell(span, program)
        else:
            named = [] if PLACEHOLDER.match(words[0]) or words[0][0] == "-" else words[:1]
            usage = cli(*named, "--help").stdout
            assert all(f"slipwave {command} [OPTIONS]" in usage for command in named)
            assert all(word in usage for word in words if word.startswith("--")), span

    if page.name == "tutorial.md":  # A stiffer bond lets more through.
        peaks = [float(line.split()[-1]) for line in capsys.readouterr().out.splitlines()]
        assert 0 < peaks[0] < peaks[1] < peaks[2] < 1.01
    if page.name == "python.md":
        assert all(Path(name).exists() for name in ["snapshot.png", "soft.sgy", "out/1e+10"])
    if page.name == "commands.md":
        assert slipwave.load("out/welded").summary["status"] == "done"


def parse_only(script, arguments):
    """Runs a Python script until it has parsed its arguments."""
    parse = argparse.ArgumentParser.parse_args

    def parse_and_stop(parser):
        parse(parser, arguments)
        sys.exit(0)

    # Only Debian's own Python has ParaView.
    absent = ["paraview", "vtkmodules.util.numpy_support", "vtkmodules.vtkCommonDataModel"]
    for name in absent:
        sys.modules.setdefault(name, mock.Mock())
    stop = mock.patch.object(argparse.ArgumentParser, "parse_args", parse_and_stop)
    with stop, pytest.raises(SystemExit) as stopped:
        runpy.run_path(str(script), run_name="__main__")
    assert stopped.value.code == 0, (script, arguments)


@each_page
def test_the_scripts_exist_and_take_their_flags(page):
    presets = json.loads((ROOT / "CMakePresets.json").read_text())["configurePresets"]
    # In a sentence, a bare name is no command.
    for command in block_commands(page) + [span for span in manual.spans(page) if " " in span]:
        if command.startswith("tools/"):
            name, *arguments = shlex.split(command, comments=True)
            assert os.access(ROOT / name, os.X_OK), name
            if name.endswith(".py"):
                parse_only(ROOT / name, arguments)
            else:
                assert set(arguments) <= {preset["name"] for preset in presets}


def shown_json(page):
    """Scenarios, objects, and single keys with their values. Those with "..." are only forms."""
    texts = [text for language, text in manual.blocks(page) if language.startswith("json")]
    texts += [span for span in manual.spans(page) if re.match(r'\{?"\w+":', span)]
    for text in texts:
        if "..." not in text:
            yield parse_commented(f"{{{text}}}" if text.lstrip().startswith('"') else text)


def homes(fragment, hosts):
    """Scenarios with `fragment` added to an object, the likeliest first, or in place of a value."""
    spots = [(host, path, value) for host in hosts for path, value in places(host)]
    objects = [spot for spot in spots if isinstance(spot[2], dict)]
    for host, path, value in sorted(objects, key=lambda spot: len(fragment.keys() - spot[2])):
        yield changed(host, path, value | fragment) if path else host | fragment
    yield from (changed(host, path, fragment) for host, path, _ in spots if path)


def is_accepted(scenario):
    try:
        slipwave.check(scenario)
    except slipwave.InputError:
        return False
    return True


@pytest.fixture(scope="module")
def hosts():
    return [BALL, slipwave.example("circle"), slipwave.example("biot_berea")]


@each_page
def test_the_scenarios_and_their_fragments_are_accepted(page, hosts):
    for shown in shown_json(page):
        if "materials" in shown and "time" in shown:
            slipwave.check(shown)
        else:
            assert any(map(is_accepted, homes(shown, hosts))), shown


@each_page
def test_the_links_and_the_files_named_exist(page):
    for link in manual.links(page):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in manual.anchors(target), link
    for span in manual.spans(page):
        folder, slash, _ = span.partition("/")
        is_source = not re.match(r"\.|build|out", folder) and folder and (ROOT / folder).is_dir()
        if slash and is_source and " " not in span:
            assert (ROOT / span).exists(), span
    tests = "".join(path.read_text() for path in ROOT.glob("tests/**/*.cpp"))
    for suite in re.findall(r"--gtest_filter='(\w+)", page.read_text("utf-8")):
        assert re.search(rf"TEST\w*\({suite},", tests), suite


def test_the_readme_leads_to_every_page():
    linked = {ROOT / link.partition("#")[0] for link in manual.links(PAGES[0])}
    assert set(PAGES[1:]) <= linked
