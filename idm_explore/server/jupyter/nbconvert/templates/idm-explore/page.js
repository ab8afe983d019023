// What every page adds to Voilà's: a landmark, names for a screen reader, and the end of the loading notice.
(() => {
  const cells = document.getElementById("rendered_cells");
  const bar = document.querySelector(".idm-course-bar");
  document.documentElement.lang = "en";
  cells.setAttribute("role", "main");

  // What scrolls sideways on a phone must be within the keyboard's reach.
  function makeReachable() {
    for (const block of cells.querySelectorAll('pre, .jp-RenderedMarkdown table, mjx-container[display="true"]')) block.tabIndex = 0;
  }
  new MutationObserver(makeReachable).observe(cells, { childList: true });
  makeReachable();

  // A stock slider does not tell a screen reader its label, and a stock image has no words: its caption has them.
  function nameStockWidgets() {
    for (const handle of cells.querySelectorAll(".noUi-handle:not([aria-label])"))
      handle.setAttribute("aria-label", handle.closest(".widget-slider").querySelector("label").textContent);
    for (const image of cells.querySelectorAll("img.widget-image:not([alt])")) image.alt = "";
    for (const image of cells.querySelectorAll(".jp-RenderedImage img:not([alt])")) image.alt = "A figure made by the lesson's code";
  }
  // The glossary comes with an explorer, which a lecturer's own lesson may not have.
  function offerGlossary() {
    bar.querySelector("button").style.visibility = document.querySelector(".idm-glossary") ? "" : "hidden";
  }
  if (bar) {
    for (const follow of [nameStockWidgets, offerGlossary]) {
      new MutationObserver(follow).observe(cells, { childList: true, subtree: true });
      follow();
    }
  }

  // Voilà drops its own notice before the widgets are drawn. Ours stays until there is something to see.
  const notice = document.getElementById("idm-loading");
  if (!bar && !cells.querySelector('script[type*="cell-output"]')) notice.className = "failed";
  const observer = new MutationObserver(() => {
    const text = cells.innerText.replaceAll("Loading widget...", "").trim();
    if (cells.style.display !== "none" && (text || cells.querySelector("img"))) {
      notice.remove();
      observer.disconnect();
    }
  });
  observer.observe(cells, { attributes: true, childList: true, subtree: true });
})();
