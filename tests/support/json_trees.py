"""Walking and changing scenarios as Python values."""

import json
import re


def parse_commented(text):
    comment_or_string = r'//[^\n]*|/\*.*?\*/|("(?:\\.|[^"\\])*")'
    return json.loads(re.sub(comment_or_string, lambda found: found[1] or "", text, flags=re.S))


def places(value, path=()):
    """The path and value of `value` itself, and of all that it holds."""
    yield path, value
    if isinstance(value, dict | list):
        for key, child in value.items() if isinstance(value, dict) else enumerate(value):
            yield from places(child, (*path, key))


def changed(scenario, path, value=None):
    """A copy of `scenario` with `value` at `path`; None removes the key."""
    scenario = parent = json.loads(json.dumps(scenario))
    for key in path[:-1]:
        parent = parent[key]
    if value is None:
        del parent[path[-1]]
    else:
        parent[path[-1]] = value
    return scenario
