import os
import re
import subprocess
from pathlib import Path


def test_the_tutorial_runs_and_a_stiffer_bond_lets_more_through(program, root, capsys):
    text = (root / "docs/tutorial.md").read_text("utf-8")
    commands = "".join(re.findall(r"```sh\n(.*?)```", text, re.S))
    path = f"{Path(program).parent}:{os.environ['PATH']}"
    subprocess.run(["bash", "-ec", commands], env={**os.environ, "PATH": path}, check=True)
    assert all(Path(name).exists() for name in re.findall(r"`(out/.*?)`", text))

    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.S)), {})
    peaks = [float(line.split()[-1]) for line in capsys.readouterr().out.splitlines()]
    assert 0 < peaks[0] < peaks[1] < peaks[2] < 1.01
