"""Working through a lesson's exercises in a browser, under Voilà or in JupyterLab."""

from playwright.sync_api import expect

from helpers.pages import settled
from helpers.watching import eventually
from idm_explore.course.questions import Numeric


def in_view(element):
    """Scroll to an element, since JupyterLab draws only the cells on screen."""
    element.evaluate("element => element.scrollIntoView({block: 'center'})")
    expect(element).to_be_visible()


def press(within, label):
    """Press the first button with this label, and wait for Python."""
    button = within.get_by_role("button", name=label).first
    button.click()
    settled(button.page)


def download_work(page, name, within=None):
    """Return the path of the file to hand in, under the name that the browser was given."""
    page.once("dialog", lambda dialog: dialog.accept(name))
    with page.expect_download() as download:
        (within or page).get_by_role("button", name="Download my work").first.click()
    path = download.value.path()
    return path.rename(path.with_name(download.value.suggested_filename))


def load_work(page, path):
    """Return what the page says on being given this file."""
    page.evaluate("document.querySelector('.idm-told')?.remove()")
    page.get_by_label("Load my work").first.set_input_files(path)
    return page.locator(".idm-told").inner_text()


def start_notebook(page, server):
    """Run the first cell of the notebook that is open, on a server whose token is "secret"."""

    def connected():  # the page calls itself idle before it has a kernel, and would drop the run
        answer = page.request.get(f"{server.url}api/kernels?token=secret")
        found = answer.json() if answer.ok else []  # Jupyter may fail to list a kernel that is half started
        return [(each["execution_state"], each["connections"] > 0) for each in found] == [("idle", True)]

    assert eventually(connected)
    expect(page.locator('.jp-Notebook-ExecutionIndicator[data-status="idle"]')).to_be_attached()
    page.locator(".jp-Cell").first.click()
    page.keyboard.press("Shift+Enter")


def answer_wrongly_rightly_and_reveal(page, lesson):
    for card, exercise in zip(
        page.locator(".idm-exercise").all(), (*lesson.warm_up.values(), *lesson.exercises), strict=True
    ):
        in_view(card)
        verdict, check = card.get_by_role("status"), card.get_by_role("button", name="Check")
        if isinstance(exercise, Numeric):
            value, hint = exercise.wrong[0]
            card.get_by_label("Your answer").press_sequentially(f"{value:.{exercise.decimals + 2}f}")
            check.click()
            expect(verdict).to_have_text(f"✗ Not yet. {hint}")
            card.get_by_label("Your answer").fill(exercise.right)
            card.get_by_label("Your answer").press("Enter")
        else:
            option, hint = next(pair for pair in exercise.options.items() if pair[1])
            card.get_by_label(option, exact=True).check()
            check.click()
            expect(verdict).to_have_text(f"✗ Not yet. {hint}")
            card.get_by_label(exercise.right, exact=True).check()
            check.click()
        expect(verdict).to_have_text("✓ Right.")
        expect(card).not_to_contain_text(exercise.solution)
        card.get_by_role("button", name="Show the solution").click()
        expect(card).to_contain_text(exercise.solution)


def work_through_the_tasks(page, lesson):
    """Nothing shows before a prediction, and then task, controls, charts and answer fit a small laptop."""
    page.set_viewport_size({"width": 1366, "height": 650})
    guide = page.locator(".idm-guided")
    for k, task in enumerate(lesson.guide.tasks, 1):
        expect(guide).to_contain_text(f"Task {k} of")
        if task.predict:
            expect(guide.locator(".idm-chart:visible, dd:visible")).to_have_count(1 if task.sketch else 0)
            guide.get_by_label("Your prediction").fill("No idea")
            guide.get_by_role("button", name="Keep it and try").click()
        guide.get_by_role("button", name="What you should see").click()
        expect(guide.locator(".idm-solution")).to_be_visible()
        expect(guide.locator(".idm-chart:visible").first).to_be_visible()
        settled(page)
        assert guide.bounding_box()["height"] <= 650, task.title
        if k < len(lesson.guide.tasks):
            guide.get_by_role("button", name="Next task").click()
