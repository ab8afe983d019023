"""The dashboard in Chromium, beside bare Voilà pages. Each move goes to a value not seen before."""

import itertools
import subprocess
import time
from statistics import median
from urllib.parse import urlencode

import psutil
from harness import PLOT, chromium, open_page, plain_voila, server
from jupyter_client.manager import start_new_kernel

import idm_explore as idm
from idm_explore.explorers import TOPICS

STEPS, LOADS, DRAGS = 9, 3, 7
HANDLE = "[type=range]:visible"
OVERVIEWS = {
    "spike R(d)": {"duration_shape": "spike"},
    "quadratic R(d)": {"duration_shape": "quadratic"},
    # In these two the rates change with time, so that no two cohorts share a solve.
    "spike R(d), a calendar trend": {"duration_shape": "spike", "incidence_trend": -1},
    "the hypothetical disease": {"scenario": "hypothetical"},
}
# Nine moves in ten are on the overview, and the others go round the tabs.
MOVES = """
import random, idm_explore.widgets, idm_explore as idm

board, chance = idm.dashboard(), random.Random(1)
tabs = list(board.workspace.topics)
for tab in tabs:
    board[tab]

def move(count):
    for k in range(count):
        tab = board[tabs[0] if k % 10 else chance.choice(tabs)]
        s = next(iter(sliders(tab._state).values()))
        tab.hear(f"set:{s.name}", round(s.low + s.step * chance.randrange(round((s.high - s.low) / s.step) + 1), 9))
"""


def move(handle, *values, gap=0):
    return handle.evaluate("(handle, [values, gap]) => stopwatch.move(handle, values, gap)", [values, gap])


def settle(page):
    page.evaluate("stopwatch.settle()")


def next_steps(handle):
    """The slider's next values, towards its farther end."""
    low, high, step, now = handle.evaluate("e => [e.min, e.max, e.step, e.value].map(Number)")
    room = max(high - now, low - now, key=abs)
    return [now + k * step * room / abs(room) for k in range(1, min(STEPS, round(abs(room) / step)) + 1)]


def compared(what, moves, redraw, target):
    """The row of `moves`, with a redraw of the baseline after each."""
    ours, theirs = [], []
    for moved in moves:
        ours.append(moved["ms"])
        theirs.append(redraw())
    ours, theirs = median(ours), median(theirs)
    figures = f"{theirs / ours:.1f}× ({ours:.0f} ms against {theirs:.0f} ms)"
    return what, figures, f"{target}×", theirs / ours >= target


def stepped(handle, log):
    for value in next_steps(handle):
        log.append(move(handle, value))
        yield log[-1]


def rescaled(page):
    """Jumps from low to high incidence, each over a new baseline, so that no frame is remembered."""
    handle = page.locator(HANDLE).first
    for k in range(5):
        move(handle, 0.3 + 0.05 * k)
        page.get_by_role("button", name="Pin as baseline").click()
        settle(page)
        moved = move(handle, 3 - 0.05 * k)
        assert moved["rescaled"], "The jump left every axis as it was."
        yield moved


def drag_row(page, redraw, scenario):
    """Drags of 40 values in a second; the headline must then be that of the last value."""
    ours, theirs, last_wins = [], [], True
    for k in range(DRAGS):
        values = [round(0.6 + 0.05 * (k + n), 2) for n in range(40)][:: -1 if k % 2 else 1]
        ours.append(move(page.locator(HANDLE).first, *values, gap=25)["ms"])
        theirs.append(redraw())
        peak = idm.explore(**scenario, incidence_level=values[-1]).result.peak_prevalence
        last_wins &= page.locator("dd b:visible").first.inner_text() == f"{peak:.1%}"
    share = median(ours) / median(theirs)
    figures = (
        f"{share:.2f} of a redraw ({median(ours):.0f} ms against {median(theirs):.0f} ms); "
        f"the last value {'won' if last_wins else 'lost'}"
    )
    what = "End of a one-second drag to the final picture"
    return what, figures, "under 0.5; the last value wins", share < 0.5 and last_wins


def slider_rows(browser, url, plain):
    bare = open_page(browser, plain("interact"), ".jp-RenderedImage img", attempts=4)[0]
    fresh, updates = itertools.count(2), []

    def redraw():
        return move(bare.locator(".noUi-handle"), next(fresh))["ms"]

    redraw()
    page = open_page(browser, url)[0]
    settle(page)
    yield compared(
        "Slider to paint: the default overview", stepped(page.locator(HANDLE).first, updates), redraw, 10
    )
    page.close()
    for what, changes in OVERVIEWS.items():
        scenario = changes | {"immigration": 3}
        page = open_page(browser, f"{url}?{urlencode(scenario)}")[0]
        settle(page)
        moves = stepped(page.locator(HANDLE).first, updates)
        yield compared(f"Slider to paint: overview, {what} and migration", moves, redraw, 5)
        if what == "quadratic R(d)":
            yield drag_row(page, redraw, scenario)
            yield compared("A step that rescales the axes", rescaled(page), redraw, 2)
        page.close()
    sizes = [update["bytes"] / 1000 for update in updates]
    figures = f"{median(sizes):.0f} kB; at most {max(sizes):.0f} kB"
    yield "Data sent per overview update", figures, "under 60 kB", median(sizes) < 60

    page = open_page(browser, url)[0]
    for topic in TOPICS[1:]:
        page.locator(".idm-tabs").get_by_role("button", name=topic.label, exact=True).click()
        page.get_by_role("heading", name=topic.title).wait_for()
        settle(page)
        handle = page.locator(HANDLE).first
        what = (
            f"Slider to paint: {topic.label} ({handle.evaluate('e => e.labels[0].firstChild.data').strip()})"
        )
        yield compared(what, stepped(handle, []), redraw, 4)
    page.close()
    bare.close()


def opening_rows(browser, url, plain):
    pages = {
        "bare": (plain("slider"), ".noUi-handle", 4),
        "idm-explore": (url, PLOT, 1),
        "plain Voilà, with no warm kernel": (plain("dashboard"), PLOT, 4),
    }
    times = {name: [] for name in pages}
    for _, (name, arguments) in itertools.product(range(LOADS), pages.items()):
        page, seconds = open_page(browser, *arguments)
        times[name].append(seconds)
        page.close()
        if name == "idm-explore":
            time.sleep(2)  # the server warms another kernel, which would slow the next page
    bare = median(times.pop("bare"))
    for name, seconds in times.items():
        ours = median(seconds)
        figures = f"{ours / bare:.1f}× a bare slider ({ours:.1f} s against {bare:.1f} s)"
        yield f"Page open to first plot: {name}", figures, "at most 2×", ours <= 2 * bare


def memory_row():
    manager, client = start_new_kernel(stderr=subprocess.DEVNULL)
    try:
        sizes = []
        for code in [MOVES] + ["move(100)"] * 20:
            reply = client.execute_interactive(code, output_hook=lambda _: None, timeout=600)["content"]
            assert reply["status"] == "ok", reply
            sizes.append(psutil.Process(manager.provisioner.pid).memory_info().rss / 1e6)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    # The allocator gives back a few MB now and then, so compare the highest readings.
    opened, half, end = sizes[0], max(sizes[:11]), max(sizes)
    figures = f"{end:.0f} MB ({opened:.0f} MB before the moves, {half:.0f} MB after 1,000)"
    target = "under 250 MB; under 2% growth in the second 1,000"
    return "Kernel memory, every tab open, after 2,000 moves", figures, target, end < min(250, 1.02 * half)


def rows():
    with server() as ours, plain_voila() as plain, chromium() as browser:
        yield from slider_rows(browser, ours.url, plain)
        yield from opening_rows(browser, ours.url, plain)
    yield memory_row()
