"""Elastic waves across imperfect contacts: runs the `slipwave` program and opens its results.

Plots are in `slipwave.plot`, and SEG-Y export is in `slipwave.segy`.
"""

from .commands import Scenario, check, exact, example, run, verify
from .program import InputError, RunError, ScenarioWarning, SlipwaveError
from .results import Result, Snapshot, load

__all__ = [
    "InputError",
    "Result",
    "RunError",
    "Scenario",
    "ScenarioWarning",
    "SlipwaveError",
    "Snapshot",
    "check",
    "exact",
    "example",
    "load",
    "run",
    "verify",
]
