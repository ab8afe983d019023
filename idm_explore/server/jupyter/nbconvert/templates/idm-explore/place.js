// After a reload or Back, return to the student's place in a lesson. The browser's own try comes before the widgets
// and formulas have their heights. So a place is a cell and a depth in it, held until the student scrolls or acts.
(() => {
  const page = document.documentElement;
  const cells = [...document.querySelectorAll("#rendered_cells [cell-index]")];
  const isShown = () => !document.getElementById("idm-loading");
  let held, left; // the place to hold, and how holding it last left the page
  history.scrollRestoration = "manual";

  /** Each entry of the history has its own place, so a link to a lesson opens it at the top. */
  function key() {
    if (!history.state?.place) history.replaceState({ ...history.state, place: `${Math.random()}` }, "");
    return `idm-explore:place:${history.state.place}`;
  }

  function remember() {
    if (held || !isShown()) return;
    const cell = cells.findIndex((each) => each.getBoundingClientRect().bottom > 1 && each.offsetHeight);
    const place = scrollY > 0 && cell >= 0 ? { cell, depth: -cells[cell].getBoundingClientRect().top } : { cell: -1 };
    try {
      sessionStorage.setItem(key(), JSON.stringify(place));
    } catch {} // a private window may refuse
  }

  function recall() {
    try {
      hold(JSON.parse(sessionStorage.getItem(key())));
    } catch {
      hold(null);
    }
  }

  function hold(place) {
    held = place;
    left = null;
    page.style.overflowAnchor = held ? "none" : ""; // or the browser's scrolling would pass for the student's
    goBack();
  }

  function goBack() {
    if (!held || !isShown()) return;
    const box = cells[held.cell]?.getBoundingClientRect();
    scrollTo(scrollX, box ? scrollY + box.top + Math.min(held.depth, box.height) : 0);
    left = { y: scrollY, height: page.scrollHeight };
  }

  const heights = new ResizeObserver(goBack);
  for (const cell of cells) heights.observe(cell);
  for (const type of ["wheel", "touchstart", "pointerdown", "keydown", "input"])
    addEventListener(type, () => held && isShown() && hold(null), { capture: true, passive: true });
  addEventListener("scroll", () => {
    // A scroll bar, a search or a screen reader moves the page without any of those events.
    if (left?.height === page.scrollHeight && Math.abs(scrollY - left.y) > 2) hold(null);
    remember();
  });
  addEventListener("pagehide", remember);
  addEventListener("popstate", recall);
  recall();
})();
