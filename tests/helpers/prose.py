"""Holding the numbers in a lesson's text to the code."""

import nbformat

from idm_explore.course.lessons import LESSONS
from idm_explore.server.resources import NOTEBOOKS


def says(number, *phrases):
    """Assert that the lesson's text or exercises hold each phrase, which the caller builds from computed values."""
    lesson = LESSONS[number]
    cells = nbformat.read(NOTEBOOKS / lesson.notebook, as_version=4).cells
    texts = [cell.source for cell in cells if cell.cell_type == "markdown"]
    texts += [
        f"{exercise.question} {exercise.solution}"
        for exercise in (*lesson.warm_up.values(), *lesson.exercises)
    ]
    texts.append(lesson.guide.markdown())
    prose = " ".join(" ".join(texts).replace("−", "-").replace("**", "").split())
    assert [phrase for phrase in phrases if phrase not in prose] == []
