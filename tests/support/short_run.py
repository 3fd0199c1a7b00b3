"""Stands in for the program, and ends a long run after ten steps: short_run.py PROGRAM ARGUMENTS"""

import argparse
import json
import subprocess
import sys

# Points times steps that take about a second.
MOST_WORK = {"esim": 5e7, "biot": 1e7, "spacetime": 1e5}


def main(program, *arguments):
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--set", action="append", default=[])
    parser.add_argument("-o", "--output")
    parser.add_argument("--threads")
    given, _ = parser.parse_known_intermixed_args(arguments)
    piped = sys.stdin.buffer.read() if "-" in given.words else b""
    if len(given.words) == 2 and given.words[0] in ("run", "exact", "verify"):
        check = [program, "check", given.words[1], "--json", *(f"--set={s}" for s in given.set)]
        plan = json.loads(subprocess.check_output(check, input=piped))
        scenario = plan["scenario"]
        if plan["points"] * plan["steps"] > MOST_WORK[scenario["solver"]]:
            end = scenario["time"]["start"] + 10 * plan["dt"]
            arguments += (f"--set=time.end={end}", '--set=output={"snapshots": 1}')
    return subprocess.run([program, *arguments], input=piped, check=False).returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
