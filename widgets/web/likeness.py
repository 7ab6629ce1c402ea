"""Tells whether the page would show the same explorer, animation or exercise as the lesson's kernel did."""

import hashlib

from widgets.animation import Animation
from widgets.exercise import Exercise
from widgets.explorer import Explorer


def likeness(shown: Explorer | Animation | Exercise) -> str:
    if isinstance(shown, Exercise):
        traits: object = shown.key, shown.asked().text(), shown.worked().text()
    else:
        chart, caption = shown.at() if isinstance(shown, Explorer) else shown.view(shown.times[0])
        marks = [mark for panel in chart.panels for mark in panel.marks] if chart else []
        traits = caption, [f"{value:.6g}" for mark in marks for value in map(float, (*mark.x, *mark.y))]
    return hashlib.sha256(ascii(traits).encode()).hexdigest()[:16]
