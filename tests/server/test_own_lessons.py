"""``idm-explore --lessons FOLDER``: what is served, how it looks, and what is refused."""

import json
import os
import re
from unicodedata import normalize
from urllib.parse import quote

import nbformat
import pytest
from nbformat.v4 import new_code_cell as code
from nbformat.v4 import new_markdown_cell as text
from nbformat.v4 import new_notebook
from PIL import Image
from playwright.sync_api import expect

from helpers.pages import assert_accessible
from helpers.watching import get, posix_only
from idm_explore.cli import lab, main
from idm_explore.course.lessons import LESSONS
from idm_explore.server import lessons
from idm_explore.server.answers import cells_with_answers
from idm_explore.server.resources import DASHBOARD, NOTEBOOKS

ODD = "Größe 50% #1? a+b %20.ipynb"
TITLE = "<img src=x onerror=alert(1)> & p < 1"
SECRET = "not for the class"
IMPORTS = (
    "import idm_explore as idm\nfrom idm_explore import course\nfrom idm_explore.course import Numeric, Task"
)
READING = "import tools\nprint(tools.double(int(open('cases.txt').read())))"
DRAWING = "import matplotlib.pyplot as plt\nplt.plot([1, 3, 12]);"
ASKING = """tasks = [Task("Double it", "Set **Incidence** to 2.", "Prevalence less than doubles.")]
course.guide("overview", tasks, name="Week 2")"""


def write(path, *cells, **metadata):
    path.parent.mkdir(exist_ok=True)
    nbformat.write(new_notebook(cells=list(cells), metadata=metadata), path)
    return path


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """What ``idm-explore lab`` leaves, after a lecturer has worked in it."""
    folder = tmp_path_factory.mktemp("lessons") / "my course"
    lab.copy_missing([LESSONS[1].notebook, DASHBOARD], folder)
    write(folder / LESSONS[2].notebook, text("# 2. Cohorts, my way"))
    write(
        folder / "week 2.ipynb",
        text(
            "# A *town's* cases\n\n![A map](figures/the%20map.png) <img alt='Again' src='figures/the map.png'>"
        ),
        code(IMPORTS),
        code(READING),
        code(DRAWING),
        code("right = 73.25"),
        code(ASKING),
        code('asked = Numeric("How many?", lambda: right, "", 2, "Count.", "It is {answer}.")'),
        code('course.exercises([asked], name="Week 2")'),
        code(""),
        kernelspec={"name": "conda-env-epi-py", "display_name": "epi", "language": "python"},
    )
    write(folder / "week 10.ipynb", text("![](../outside.png) ![](answers.txt) ![](lost.png) Text only."))
    write(folder / normalize("NFD", ODD), text("# Sizes"), title=TITLE)
    write(
        folder / "fails.ipynb",
        code("1 / 0", metadata={"tags": ["raises-exception"]}),
        text("Before."),
        code(f"raise KeyError({SECRET!r}.upper())"),
        text("After."),
    )
    for name in ".hidden.ipynb", ".ipynb_checkpoints/week 2-checkpoint.ipynb", "exam.ipynb/key.ipynb":
        write(folder / name, text(SECRET))
    (folder / "figures").mkdir()
    for path in folder / "figures/the map.png", folder.parent / "outside.png":
        Image.new("RGB", (40, 30)).save(path)
    (folder / "answers.txt").write_text(SECRET)
    (folder / "cases.txt").write_text("21")
    (folder / "tools.py").write_text("def double(x):\n    return 2 * x")
    for name in "voila.py", "jupyter_config.py", "sitecustomize.py", "nbformat.py":
        (folder / name).write_text(f"open({str(folder / 'ran')!r}, 'w').close()")
    return folder


@pytest.fixture(scope="module")
def room(launch, folder):
    with launch(
        "--no-browser", "--token", "--warm", "0", "--lessons", folder.name, cwd=folder.parent
    ) as server:
        server.get = lambda name: get(server.url, f"/{quote(name)}", Authorization=f"token {server.token}")
        yield server
    assert not (folder / "ran").exists() and "Traceback" not in server.log.read_text()


def test_the_menu_lists_them_as_text_and_each_link_opens(room, offline_page):
    page = offline_page
    page.goto(f"{room.url}?token={room.token}")
    page.get_by_text("Lessons", exact=True).click()
    own = page.locator(".idm-lessons a[data-own]")
    expect(own).to_have_text(["fails", TITLE, "A town's cases", "week 10"])
    shipped = [f"{each.number} {each.title}" for each in LESSONS]
    shipped[2] = "2 Cohorts, my way"
    expect(page.locator(".idm-lessons a:not([data-own])")).to_have_text(shipped)
    with page.context.expect_page() as opened:
        own.nth(1).click()
    expect(opened.value.get_by_role("heading", name="Sizes")).to_be_visible()
    expect(opened.value).to_have_title(TITLE)
    expect(opened.value.get_by_role("link", name="Map of the course")).to_be_visible()
    expect(opened.value.get_by_role("button", name="Glossary")).to_be_hidden()  # since there is no explorer
    assert "week 2.ipynb: A town's cases" in room.log.read_text()


def test_a_lesson_has_its_files_and_keeps_its_answers(room, offline_page):
    page = offline_page
    source = page.goto(f"{room.url}week%202.ipynb?token={room.token}").text()
    expect(page.get_by_role("heading", name="Task 1 of")).to_be_visible()
    expect(page.get_by_role("button", name="Glossary").first).to_be_visible()
    expect(page.locator(".jp-RenderedText pre")).to_have_text("42")
    expect(page.locator(".jp-RenderedImage img")).to_be_visible()
    for name in "A map", "Again":
        expect(page.get_by_role("img", name=name)).to_have_js_property("naturalWidth", 40)
    assert (
        page.locator(".idm-code pre").all_text_contents() == [IMPORTS, READING, DRAWING]
        and "73.25" not in source
    )
    page.get_by_label("Your answer").fill("73.25")
    page.get_by_role("button", name="Check").click()
    expect(page.locator(".idm-exercise")).to_contain_text("✓ Right.")
    assert_accessible(page)


def test_a_copy_replaces_the_shipped_lesson_but_not_the_dashboard(room):
    assert "Cohorts, my way" in room.get(LESSONS[2].notebook)[1]
    assert LESSONS[0].title in room.get(LESSONS[0].notebook)[1]
    assert room.get(DASHBOARD)[0] == 302


@pytest.mark.parametrize("name", ["week 2.ipynb", ODD, "no such lesson.ipynb"])
def test_without_the_token_not_even_a_name_is_confirmed(room, name):
    status, html = get(room.url, f"/{quote(name)}")
    assert status == 403 and "needs a token" in html


def test_nothing_else_from_the_folder_is_served(room, folder):
    write(folder / "later.ipynb", text(SECRET))
    files = [path.relative_to(folder).as_posix() for path in folder.rglob("*")]
    served = {
        "week 2.ipynb",
        "week 10.ipynb",
        "fails.ipynb",
        ODD,
        DASHBOARD,
        *(each.notebook for each in LESSONS),
    }
    for name in files:
        for route in "", "files/", "voila/files/", "voila/render/", "api/contents/", "voila/api/contents/":
            if route or lessons.spelt(name) not in served:
                assert room.get(route + name)[0] == 404, route + name
    assert get(room.url, "/exam.ipynb%2Fkey.ipynb", Authorization=f"token {room.token}")[0] == 404
    status, html = room.get("week 10.ipynb")
    sources = re.findall(r'<img src="([^"]*)"', html)
    assert status == 200 and sources == ["../outside.png", "answers.txt", "lost.png"]


def test_a_failing_cell_is_named_to_the_lecturer_and_ends_the_page(room, page):
    page.goto(f"{room.url}fails.ipynb?token={room.token}")
    expect(page.get_by_role("alert")).to_contain_text("The rest of this lesson cannot be shown")
    expect(page.get_by_text("Before.")).to_be_visible()
    expect(page.get_by_text("as it is meant to")).to_be_visible()
    assert "ZeroDivisionError" not in room.log.read_text()
    assert "After." not in page.content() and SECRET.upper() not in page.content()
    assert re.search(rf"cell 3 of .*fails\.ipynb, .* KeyError: '{SECRET.upper()}'", room.log.read_text())


def test_an_edit_shows_at_the_next_load_and_damage_stops_only_that_lesson(room, folder):
    path = folder / LESSONS[1].notebook
    path.write_text("{")
    status, html = room.get(path.name)
    assert status == 500 and "could not be shown" in html and str(folder) not in html
    assert f"{path} cannot be served. It is damaged" in room.log.read_text()
    write(path, text("Mended."))
    assert "Mended." in room.get(path.name)[1]


def notebook_text(**parts):
    return json.dumps(new_notebook(cells=[text("Text")]) | parts)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "damaged"),
        ("[1]", "damaged"),
        ("{}", "damaged"),
        (notebook_text()[:-9], "damaged"),
        (notebook_text(cells=[{"cell_type": "code"}]), "damaged"),
        (notebook_text(metadata={"title": 5}), "damaged"),
        (notebook_text(nbformat=9), "damaged"),
        (notebook_text(cells=[code(" ")]), "is empty"),
        (notebook_text(cells=[text("![](attachment:map.png)")]), "map.png"),
        (
            notebook_text(metadata={"kernelspec": {"name": "ir", "display_name": "R", "language": "R"}}),
            "in R,",
        ),
    ],
    ids=range(10),
)
def test_a_notebook_that_cannot_be_served_is_refused(tmp_path, content, cause):
    (tmp_path / "bad.ipynb").write_text(content)
    with pytest.raises(lessons.InputError, match=rf"bad\.ipynb cannot be served.*{cause}.*out of the folder"):
        lessons.menu(lessons.lessons_in(tmp_path))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("missing", "cannot be opened as a folder"),
        ("sub/a.ipynb", "cannot be opened as a folder"),
        ("", "has no lesson"),
        ("sub", "It is empty"),
    ],
)
def test_a_folder_without_sound_lessons_is_refused_at_the_start(tmp_path, monkeypatch, capsys, name, cause):
    monkeypatch.setattr(os, "environ", os.environ.copy())
    write(tmp_path / "sub/a.ipynb")
    lab.copy_missing([DASHBOARD], tmp_path)
    assert main(["--lessons", str(tmp_path / name), "--port", "0", "--no-browser"]) == 1
    assert cause in capsys.readouterr().err


@posix_only
def test_a_symbolic_link_counts_as_the_notebook_that_it_names(tmp_path):
    target = write(tmp_path / "all/week.ipynb", text("Linked\n======"))
    (tmp_path / "today.ipynb").symlink_to(target)
    assert lessons.menu(lessons.lessons_in(tmp_path))[0] == ("today.ipynb", "Linked", True)
    target.unlink()
    with pytest.raises(lessons.InputError, match="today.ipynb cannot be served. It cannot be read"):
        lessons.menu(lessons.lessons_in(tmp_path))


@pytest.mark.parametrize(
    "cells",
    [
        ["- course.exercises([course.Pick('Which?', {'This': None}, '')])"],
        ["- # Try these\nshown = idm.course.exercises(mine)"],
        ["+ from idm_explore.course import Numeric as N", "- q = N('How many?', lambda: 3)"],
        [
            "- def ask(x):\n    return Numeric('How many?', lambda: x)",
            "- first = ask(33)",
            "- first.solution",
        ],
        ["- rate = 3", "- def right():\n    return 11 * rate", "- Numeric('How many?', right)"],
        [
            "+ model = idm.Model(0.01)",
            "+ print(model)",
            "- Numeric('How many?', lambda: model.prevalence(0, 9))",
        ],
        ["+ %matplotlib inline\nprint('Task(1) and exercises')", "- %time Task('A', 'B', 'C')\nTask('D')"],
        ["- Numeric('Unclosed', lambda: 33"],
        ["- key = {}", "- key['first'] = 33", "- Numeric('How many?', lambda: key['first'])"],
        ["+ tasks = 3", "+ print(tasks)"],
    ],
)
def test_code_that_holds_answers_is_not_offered(cells):
    hidden = cells_with_answers([code(cell[2:]) for cell in cells])
    assert [cell.source for cell in hidden] == [cell[2:] for cell in cells if cell[0] == "-"]


def test_a_tag_hides_any_cell():
    tagged = code("print(33)", metadata={"tags": ["remove-input"]})
    assert cells_with_answers([tagged, code("print(34)")]) == [tagged]


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.name)
def test_a_copy_of_a_shipped_lesson_offers_the_same_code(lesson):
    cells = lessons.read(NOTEBOOKS / lesson.notebook).cells
    hidden = [cell.source for cell in cells if cell.metadata.get("page_only")]
    assert hidden and all(re.match(r"course\.(guide|exercises)\(", source) for source in hidden)
