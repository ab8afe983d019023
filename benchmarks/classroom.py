"""A class on one machine. For 200 page loads in Chromium: python benchmarks/classroom.py --loads 200.

The thirty visitors are websocket clients that speak the widget protocol, since thirty Chromium pages would
measure the browser. Their times end when the last picture arrives, so they leave out network and painting.
"""

import argparse
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import harness
import numpy as np
import psutil

import idm_explore as idm

CLASS = 30
SLIDER = "incidence_level"
SECONDS = 12  # of each way of moving sliders
SETTLE = 8  # seconds for the spare kernels to start
LOADS, LOAD_SECONDS = 6, 8  # by default; and the most that a run may take, per load


def rows():
    with harness.plain_voila() as plain:
        bare = arrive_together(plain("slider"))[1]
    with harness.server() as server:
        time.sleep(SETTLE)
        yield "Memory before the first visitor", f"{megabytes(server):.0f} MB", "", None
        visitor, seconds = arrive(server.url)
        with visitor:
            yield "One visitor: page and widgets received, from a warm kernel", f"{seconds:.1f} s", "", None
            alone = move(visitor, 0, pause=0, seconds=3)
        yield "One visitor: slider move to last picture received", spread(alone), "", None
        time.sleep(SETTLE / 2)
        yield from whole_class(server, np.median(alone), bare)
    yield page_loads(LOADS)


def whole_class(server, alone, bare):
    before = megabytes(server)
    with ThreadPoolExecutor(CLASS) as pool:
        visitors, last = arrive_together(server.url)
        figures = f"{last / bare:.2f}× the time ({last:.1f} s against {bare:.1f} s)"
        yield (
            f"{CLASS} arrive at once, until all have their widgets, beside bare sliders",
            figures,
            "1.3×",
            last <= 1.3 * bare,
        )
        time.sleep(SETTLE / 2)
        for manner, pause in ("a move every 2 s on average", 2), ("all dragging without a pause", 0):
            jobs = [pool.submit(move, visitor, seed, pause, SECONDS) for seed, visitor in enumerate(visitors)]
            times = np.concatenate([job.result() for job in jobs])
            figures = f"{spread(times)}; median {np.median(times) / alone:.1f}× that of one visitor"
            yield f"{CLASS} visitors, {manner}", figures, "", None
        own = own_states(visitors)
        yield "Visitors whose headline follows their own slider", f"{own} of {CLASS}", "all", own == CLASS
        total = megabytes(server)
        figures = f"{total:,.0f} MB in all, {(total - before) / CLASS:.0f} MB a visitor"
        yield f"Memory with {CLASS} visitors", figures, "75 MB", (total - before) / CLASS <= 75
    kernels = psutil.Process(server.process.pid).children(recursive=True)
    server.process.terminate()
    server.process.wait(harness.PATIENCE)
    left = sum(kernel.is_running() for kernel in kernels)
    yield "Processes left when the server stops", f"{left} of {len(kernels)}", "none", not left


def arrive_together(url):
    with ThreadPoolExecutor(CLASS) as pool:
        visitors, waits = zip(*pool.map(arrive, [url] * CLASS), strict=True)
    return visitors, max(waits)


def arrive(url):
    start = time.perf_counter()
    return harness.Visitor(url, patience=300), time.perf_counter() - start


def move(visitor, seed, pause, seconds):
    """Step a slider up and down for `seconds`, with random pauses; return the seconds that each step took."""
    random, times, end = np.random.default_rng(seed), [], time.perf_counter() + seconds
    for step in range(1000):
        wait = random.uniform(0, 2 * pause)
        if time.perf_counter() + wait > end:
            break
        time.sleep(wait)
        start = time.perf_counter()
        visitor.move(SLIDER, round(0.75 + 0.05 * abs(step % 10 - 4), 2))
        times.append(time.perf_counter() - start)
    return times


def own_states(visitors):
    """Give each visitor another value, then count those whose kernel shows the library's result for it."""
    levels = [round(0.5 + 0.05 * number, 2) for number in range(len(visitors))]
    for visitor, level in zip(visitors, levels, strict=True):
        visitor.move(SLIDER, level)
    explorer, right = idm.explore(), 0
    for visitor, level in zip(visitors, levels, strict=True):
        visitor.refresh()
        explorer.set(incidence_level=level)
        right += f"<b>{explorer.result.peak_prevalence:.1%}</b>" in visitor.text("summary")
    return right


def page_loads(count):
    """Open the dashboard `count` times without a pause, in two browsers, each time as a new visitor."""
    waiting, end = iter(range(count)), time.monotonic() + harness.PATIENCE + count * LOAD_SECONDS
    times, hung = [], []

    def keep_loading(url):
        with harness.chromium() as browser:
            for number in waiting:
                if time.monotonic() > end:
                    return
                try:
                    page, seconds = harness.open_page(browser, url)
                except harness.PageTimeout:
                    hung.append(number)
                    continue
                times.append(seconds)
                page.goto("about:blank")  # unlike close(), this lets the page end its kernel
                page.close()
                if number % 20 == 19:
                    print(f"{len(times)} shown, {len(hung)} hung", file=sys.stderr)

    with harness.server() as server, ThreadPoolExecutor() as pool:
        list(pool.map(keep_loading, [server.url] * 2))
        memory = megabytes(server)
    figures = f"{len(times)} shown, {len(hung)} hung"
    if times:
        figures += f"; median {np.median(times):.1f} s, slowest {max(times):.1f} s"
    figures += f"; {memory:.0f} MB at the end"
    return f"{count} page loads in Chromium, two at a time", figures, "no hang", len(times) == count


def spread(times):
    median, high = 1000 * np.percentile(times, [50, 95])
    return f"median {median:.0f} ms, 95th percentile {high:.0f} ms, {len(times)} moves"


def megabytes(server):
    """The memory of the server and its kernels, with shared pages counted once where the system can tell."""
    parent, total = psutil.Process(server.process.pid), 0
    for process in parent, *parent.children(recursive=True):
        try:
            memory = process.memory_full_info()
        except psutil.NoSuchProcess:
            continue
        total += getattr(memory, "pss", memory.rss)
    return total / 1e6


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loads", type=int, default=200, help="how many pages to open")
    print(*page_loads(parser.parse_args().loads)[:2], sep=": ")
