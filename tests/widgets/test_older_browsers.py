"""The oldest supported browsers: the linter that holds to them, and what a still older one is told."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

import idm_explore as idm
from helpers.paths import ROOT
from idm_explore.course.lessons import LESSONS
from idm_explore.widgets.elements import browser_file

LINTER = ROOT / ".ci/browsers"
FAULTS = {
    "nested.css": ".a { color: red; p { color: blue; } }",
    "nested-with-ampersand.css": ".a { & p { color: blue; } }",
    "nested-query.css": ".a { @media print { .b { color: blue; } } }",
    "alternative-text.css": '.a::before { content: "x" / ""; }',
    "no-prefix.css": ".a { user-select: none; }",
    "property.css": ".a { field-sizing: content; }",
    "selector.css": ".a:popover-open { color: blue; }",
    "variable.css": ".a { --ink: light-dark(red, blue); }",
    "method.js": "slider.checkVisibility();",
    "attribute.js": 'button.setAttribute("popovertarget", "a");',
    "property.js": 'sheet.popover = "auto";',
    "static.js": "Object.groupBy([], String);",
    "global.js": "requestIdleCallback(paint);",
    "syntax.js": "const letter = /[a-z]/v;",
    "handler.html.j2": '<button onclick="sheet.showPopover()">{{ label }}</button>',
    "script.html": "<script>\nPromise.withResolvers();\n</script>",
    "style.html": "<style>.a { p { color: blue; } }</style>",
}
SOUND = {
    "sound.css": '.a:has(p)::before { content: "x"; content: "x" / ""; -webkit-user-select: none; user-select: none; }',
    "sound.js": "sheet.showModal(); axis.share(values.at(-1));",
    "sound.html.j2": '<style>{% include "page.css" %}</style><script>sheet.close();</script>',
}


def test_the_linter_refuses_each_kind_of_fault_and_nothing_else(tmp_path):
    eslint = LINTER / "node_modules/.bin/eslint"
    if not eslint.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Run .ci/browsers/lint once, to install it.")
    for name, text in (FAULTS | SOUND).items():
        (tmp_path / name).write_text(text)
    command = [eslint, "--config", LINTER / "eslint.config.mjs", "--format", "json", "."]
    report = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True).stdout)
    refused = {Path(each["filePath"]).name: each["errorCount"] > 0 for each in report}
    assert refused == dict.fromkeys(FAULTS, True) | dict.fromkeys(SOUND, False)


def notices(page):
    """The words that the styles put before any element."""
    return page.evaluate(
        """[...document.querySelectorAll('body, body *:not(svg *)')]
            .map(each => getComputedStyle(each, '::before').content).filter(words => words.includes('too old'))"""
    )


def test_an_older_browser_is_told_once_which_versions_are_needed(page, dashboard_url, tmp_path):
    def told_when_older():
        expect(page.locator(".idm-chart").first).to_be_visible()
        assert notices(page) == []
        page.evaluate(
            """for (const sheet of document.querySelectorAll('style'))
                sheet.textContent = sheet.textContent.replaceAll(':user-invalid', ':not-known-here')"""
        )
        (notice,) = notices(page)
        return notice

    page.goto(dashboard_url)
    served = told_when_older()
    assert "Safari 16.6" in served and "Chrome or Edge 119" in served and "Firefox 121" in served
    page.evaluate(
        "document.body.removeAttribute('data-voila')"
    )  # as in a notebook, the widget then has its own
    assert notices(page) == [served, served]
    idm.explore().save_html(tmp_path / "slide.html", "incidence_level")
    page.goto((tmp_path / "slide.html").as_uri())
    assert told_when_older() == served


def test_a_page_works_without_the_functions_that_came_after_safari_16(page, dashboard_url):
    """The linter does not see Voilà's and anywidget's own scripts."""
    page.add_init_script(
        """delete AbortSignal.any; delete Promise.withResolvers; delete Promise.try; delete Object.groupBy;
        delete Map.groupBy; delete URL.canParse; delete URL.parse; delete window.requestIdleCallback;
        delete Element.prototype.checkVisibility; delete HTMLElement.prototype.showPopover;"""
    )
    page.goto(dashboard_url + LESSONS[0].notebook)
    page.get_by_role("button", name="Play").click()
    expect(page.get_by_role("heading", name=re.compile("The thousand at age (5[3-9]|[6-9])"))).to_be_visible()


def test_a_notebook_says_why_anywidget_may_draw_nothing(page):
    sheet = browser_file("page.css").replace('(content: "" / "")', "(content: not-known-here)")
    page.set_content(f'<style>{sheet}</style><div class="idm-holder"></div>')
    assert ["Safari 17.4" in each for each in notices(page)] == [True]
    page.set_content(f'<style>{sheet}</style><div class="idm-holder"><div class="idm-root"></div></div>')
    assert notices(page) == []
