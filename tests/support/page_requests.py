"""The requests that a page would send, for any explorer or exercise of the course, and a session that takes them."""

import json

from widgets.course import every
from widgets.web.session import Session

LESSON = {"cells": {}, "editable": [*range(200)]}
"""It has no code, since each request brings its own as an edit."""
ANIMATION = """from derivations import Group
from widgets.bottleneck import animations
animations.rush_hour(Group(size=6000, alpha=12, beta=6, gamma=24, desired=9), capacity=4000)"""


def origin(source):
    return {"cell": 1, "index": 0, "edits": {"1": source}}


def sources(kind):
    """By name, the cell that shows each of the course's explorers or exercises."""
    return {
        name: f"from {maker.__module__} import {maker.__name__}\n{maker.__name__}()"
        for name, maker in every(kind).items()
    }


def run(source):
    return {"do": "run", "cell": 1, "edits": {"1": source}}


def asker(lesson=LESSON, **options):
    session = Session(lesson, **options)
    return lambda request: json.loads(session.answer(json.dumps(request)))


def extremes(explorer):
    """Of an explorer as the page gets it: each control at its ends, or at each option."""
    for control in (*explorer["controls"], *(each for row in explorer["table"] for each in row)):
        if control["kind"] == "slider":
            yield from ({control["name"]: control["stops"][end]} for end in (0, -1))
        elif control["kind"] == "choice":
            yield from ({control["name"]: value} for value, _ in control["options"])
