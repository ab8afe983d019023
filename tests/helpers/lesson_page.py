"""Working through a lesson's exercises in a browser, under Voilà or in JupyterLab."""

from playwright.sync_api import expect

from idm_explore.course.questions import Numeric


def in_view(element):
    """Scroll to an element, since JupyterLab draws only the cells on screen."""
    element.evaluate("element => element.scrollIntoView({block: 'center'})")
    expect(element).to_be_visible()


def answer_wrongly_rightly_and_reveal(page, lesson):
    for card, exercise in zip(page.locator(".idm-exercise").all(), lesson.exercises, strict=True):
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
