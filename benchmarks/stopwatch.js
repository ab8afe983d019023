// Times a widget page from inside: from a slider's input to the frame that paints the last change it causes.
window.stopwatch = (() => {
  const QUIET = 120; // ms without a message or a change, after which an update counts as complete
  let unanswered = 0, active = 0, painted = 0, bytes = 0, images = 0, frames = 0;

  const send = WebSocket.prototype.send, heard = new WeakSet();
  WebSocket.prototype.send = function (data) {
    if (!heard.has(this)) this.addEventListener("message", receive);
    heard.add(this);
    unanswered++;
    return send.call(this, data);
  };
  function receive({ data }) {
    const size = data.byteLength ?? data.length;
    active = performance.now();
    bytes += size;
    const text = typeof data === "string" ? data : size < 2000 ? new TextDecoder().decode(data) : "";
    if (text.includes('"idle"')) unanswered--;
  }

  // A message posted from an animation frame arrives once that frame is painted.
  const afterPaint = new MessageChannel();
  afterPaint.port1.onmessage = () => (active = painted = performance.now());
  function changed() {
    active = performance.now();
    requestAnimationFrame(() => afterPaint.port2.postMessage(0));
  }
  document.addEventListener("load", ({ target }) => {
    if (target.tagName !== "IMG") return;
    images++;
    changed();
  }, true);
  const observer = new MutationObserver((changes) => {
    const within = (look) => changes.filter(({ target }) => (target.closest ? target : target.parentNode)?.closest(look)).length;
    images += within(".idm-moving");
    frames += within(".idm-frame");
    changed();
  });

  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  async function settle() {
    const start = (active = performance.now());
    while (unanswered > 0 || performance.now() - active < QUIET) {
      if (performance.now() - start > 30000) throw new Error("The kernel did not answer.");
      await pause(40);
    }
  }

  // Set a slider to each value in turn, `gap` ms apart. The clock starts at the last.
  async function move(element, values, gap = 0) {
    const set = (value) => {
      if (element.type !== "range") return element.closest(".noUi-target").noUiSlider.set(value); // the baseline's
      element.value = value;
      return element.dispatchEvent(new Event("input", { bubbles: true }));
    };
    const all = { childList: true, subtree: true, attributes: true, characterData: true };
    for (const part of document.querySelectorAll(".idm-panel, .idm-summary")) observer.observe(part, all);
    unanswered = bytes = images = frames = 0;
    const first = performance.now();
    let start;
    for (const [k, value] of values.entries()) {
      if (k) await pause(first + k * gap - performance.now());
      start = performance.now();
      set(value);
    }
    await settle();
    observer.disconnect();
    if (!images) throw new Error(`No picture followed the move to ${values.at(-1)}.`);
    return { ms: painted - start, bytes, images, rescaled: frames > 0 };
  }

  return { move, settle };
})();
