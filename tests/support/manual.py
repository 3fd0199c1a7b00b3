"""Finds the code and the links in a page of the manual."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.S | re.M)


def blocks(page):
    """The language and text of each fenced block."""
    return FENCED.findall(page.read_text("utf-8"))


def prose(page):
    return FENCED.sub("", page.read_text("utf-8"))


def spans(page):
    """The code within sentences."""
    return [" ".join(span.split()) for span in re.findall(r"`([^`]+)`", prose(page))]


def commands(language, text):
    """Those of a shell block, each with its here-document. In `console`, the rest is output."""
    prompt = {"sh": "", "bash": "", "console": r"\$ "}.get(language)
    if prompt is None:
        return []
    command = rf"^{prompt}([^\n]*<<'?(\w+)'?\n.*?\n\2$|[^\s#][^\n]*)"
    return [found[0] for found in re.findall(command, text.replace("\\\n", ""), re.S | re.M)]


def links(page):
    text = re.sub(r"`[^`]+`", "", prose(page))
    targets = re.findall(r"\]\(([^)\s]+)\)", text) + re.findall(r'src="([^"]+)"', text)
    return [target for target in targets if "://" not in target]


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
