"""The words and numbers around the panels."""

from __future__ import annotations

from markupsafe import Markup

from idm_explore.plots.markup import joined, tag
from idm_explore.scenarios.diseases import disease_of
from idm_explore.widgets.focus import EVERYTHING, Focus
from idm_explore.widgets.headlines import headlines_html
from idm_explore.widgets.notice import cautions
from idm_explore.widgets.state import Answer
from idm_explore.widgets.topic import Caution, Settings, Topic


def summary_html(topic: Topic, answer: Answer, baseline: object, focus: Focus = EVERYTHING) -> Markup:
    """Return the headline numbers, the sentence and the doubts; or else the reason for having no result."""
    if answer.refused:
        return cautions(answer.doubts)
    headlines = [headline for k, headline in enumerate(topic.headlines) if focus.shows_number(k)]
    parts = [headlines_html(headlines, answer.result, baseline)]
    if focus.explains:
        sentence = topic.sentence(answer.result) if topic.sentence else ""
        if isinstance(sentence, Caution):
            parts.append(cautions([sentence]))
        elif focus.sentence:
            parts.append(tag("p", sentence))
        parts.append(cautions(answer.doubts))
    return joined(parts)


def about_html(settings: Settings, focus: Focus = EVERYTHING) -> Markup:
    """Return the name of the disease, what it teaches, and where it is from."""
    disease = disease_of(settings)
    teaches = tag("span", disease.teaches, class_="idm-teaches") if focus.explains else None
    return tag("p", tag("b", f"{disease.title}."), " ", teaches, f" {disease.source} {disease.match}")
