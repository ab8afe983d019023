// The browser's end of page.py. Its rule: the numbers shown belong to the controls shown, or the page says otherwise.
import { readCharts } from "./charts.js";
import { offerGlossary } from "./glossary.js";
import { cutOff, watchKernel } from "./kernel.js";
import { shareKeys } from "./keys.js";
import { guardTables } from "./leaving.js";
import { element, fill } from "./morph.js";
import { markCells } from "./sheet.js";
import { completeLink, followAddress, served, stored } from "./storage.js";
import { keepWork } from "./work.js";

const PENDING = 300, ASK_AGAIN = 2000, SILENT = 6000, ANNOUNCE = 700; // milliseconds
const UPLOAD = { served: 50e6, notebook: 10e6 }; // bytes; a server drops a larger message without a word

const controlOf = (name) => name.replace(/^type:/, "set:");

/** Carries events to Python, one message at a time, and keeps asking until Python has heard it. */
function connect(model, paint, tell, busy) {
  const view = Math.random().toString(36).slice(2);
  let { version, slots } = structuredClone(model.get("shown"));
  let queue = [], flight = null, number = 0, asked = 0, heardAt = 0, timers = [], closed = false;

  function send(message = {}, buffers = []) {
    asked += 1;
    try {
      if (!cutOff(model)) model.send({ view, version, asked, ...message }, undefined, buffers);
    } catch {
      // The kernel is out of reach. The next question will tell when it is back.
    }
    return asked;
  }
  const sendFlight = () => (flight.asked = send({ number, events: flight.events.map((each) => each.event) }, flight.events.flatMap((each) => each.file ?? [])));

  function next() {
    if (closed || flight || !queue.length) return;
    [flight, queue, heardAt] = [{ events: queue }, [], Date.now()];
    number += 1;
    busy(true);
    sendFlight();
    const ask = () => {
      if (Date.now() - heardAt > SILENT) tell("No answer from Python yet. The numbers shown are for earlier settings; the page keeps trying.", true);
      send();
    };
    timers = [setTimeout(() => tell("Working… The numbers shown are for the earlier settings."), PENDING), setInterval(ask, ASK_AGAIN)];
  }

  function receive(message) {
    heardAt = Date.now();
    if (message.since > version) return send(); // something was missed; this asks for all since our version
    if (message.version >= version) [version, slots] = [message.version, Object.assign(slots, message.slots)];
    if (flight && message.view === view && message.heard >= number) {
      timers.forEach(clearTimeout);
      flight = null;
      busy(false);
      if (!queue.length) tell("");
      next();
    } else if (flight && message.view === view && message.asked > flight.asked) {
      sendFlight(); // a later question arrived, so ours was lost
    }
    return paint();
  }
  const whole = () => model.get("shown").version > version && receive({ since: 0, ...model.get("shown") });
  model.on("msg:custom", receive);
  model.on("change:shown", whole);
  send();

  return {
    view,
    slots: () => slots,
    /** Whether Python has yet to answer for a control. A slider and its number box count as one. */
    awaits: (name) => [...queue, ...(flight?.events ?? [])].some(({ event }) => controlOf(event[1]) === controlOf(name)),
    post(owner, name, value, file) {
      const last = queue.at(-1)?.event;
      if (name.startsWith("set:") && last?.[0] === owner && last[1] === name) queue.pop();
      queue.push({ event: [owner, name, value], file });
      next();
    },
    /** Ask what has been missed, without waiting for the next regular question. */
    catchUp: () => closed || send(),
    close() {
      closed = true;
      busy(false);
      timers.forEach(clearTimeout);
      model.off("msg:custom", receive);
      model.off("change:shown", whole);
    },
  };
}

/** Show a slider's position in its number box and its track, before Python has answered. */
function follow(slider, moved) {
  slider.style.setProperty("--at", `${(100 * (slider.value - slider.min)) / (slider.max - slider.min)}%`);
  if (!moved) return;
  const control = slider.parentNode, box = control.querySelector("[type=text]");
  box.value = slider.valueAsNumber.toFixed(slider.step.split(".")[1]?.length ?? 0).replace("-", "−");
  slider.ariaValueText = `${box.value} ${control.querySelector(".idm-unit").textContent}`.trim();
}

/** On a low screen, a slider that is reached may stand where the charts beside it are cut off. */
function makeRoom(slider) {
  const row = slider.closest(".idm-explorer").querySelector(".idm-cards"), { top, bottom } = row.getBoundingClientRect();
  if (getComputedStyle(row).position === "sticky" && (top < 0 || bottom > innerHeight)) scrollBy(0, top < 0 ? top : Math.min(bottom - innerHeight + 1, top));
}

/** Start or stop a slider's run to its end. It waits for Python, so that no step is skipped. */
function play(root, button) {
  const slider = button.closest(".idm-explorer").querySelector(`[data-name="${button.dataset.play}"]`);
  const stop = () => {
    clearInterval(button.timer);
    [button.ariaPressed, button.textContent] = ["false", "Play"];
  };
  if (button.ariaPressed === "true") return stop();
  [button.ariaPressed, button.textContent] = ["true", "Pause"];
  let restart = slider.value === slider.max;
  button.timer = setInterval(() => {
    if (!slider.offsetParent || button.textContent !== "Pause") return stop();
    if (root.hasAttribute("data-busy")) return;
    slider.value = restart ? slider.min : slider.valueAsNumber + Number(slider.step);
    restart = false;
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    if (slider.value === slider.max) stop();
  }, 220);
}

function toggle(root, button, on) {
  const card = button.closest(".idm-card"), what = button.dataset.toggle;
  button.ariaPressed = on;
  if (what === "table") card.querySelector(".idm-values").hidden = !on;
  (card ?? root).classList.toggle(`idm-${what}`, on);
  if (what === "type") stored("type", on ? "large" : "");
}

/** Where the charts are a row to swipe through, bring one that has changed into view, if the one in view has not. */
function keepInSight(changed) {
  const cards = changed.filter((place) => place.matches(".idm-panel")).map((place) => place.parentNode);
  const row = cards[0]?.parentNode, inView = (card) => card.offsetLeft < row.scrollLeft + 20 && row.scrollLeft < card.offsetLeft + card.offsetWidth - 20;
  if (!row || getComputedStyle(row).overflowX !== "auto") return;
  if (!cards.some(inView)) row.scrollLeft = cards[0].offsetLeft;
}

function render({ model, el }) {
  const page = element("div"), status = element("div", "idm-pending"), spoken = element("div", "idm-unseen");
  const root = element("div", "idm-root", status, page, spoken);
  page.dataset.slot = "page";
  status.role = "status";
  spoken.ariaLive = "polite";
  el.append(root);

  const announce = (text) => (spoken.textContent = text);
  const refreshCharts = readCharts(root, announce), writeAddress = followAddress(root);
  const typing = new WeakSet();
  let announcing, taskShown, touched = false;
  markCells(root);
  offerGlossary(root);

  function paint() {
    const changed = fill(root, link.slots(), link.view);
    for (const field of root.querySelectorAll("[data-value]")) {
      const waits = typing.has(field) || (field.dataset.name && link.awaits(field.dataset.name));
      const value = field.dataset.link === undefined ? field.dataset.value : completeLink(field);
      if (field.type === "radio") field.checked = waits ? field.checked : field.value === value;
      else if (!waits && field.value !== value) field.value = value;
      if (field.type === "range") follow(field, waits && link.awaits(field.dataset.name) && field.value !== value);
    }
    refreshCharts();
    writeAddress();
    refreshWork();
    if (!touched) return void (taskShown = root.querySelector(".idm-guided h2")?.dataset.at);
    if (innerWidth < 900) keepInSight(changed);
    const task = root.querySelector(".idm-guided h2");
    if (task && task.dataset.at !== taskShown && task.getBoundingClientRect().top < 0) task.scrollIntoView();
    taskShown = task?.dataset.at;
    const summary = changed.find((place) => place.matches(".idm-summary"));
    if (summary) {
      clearTimeout(announcing);
      announcing = setTimeout(() => announce(summary.innerText.replace(/\s*\n+\s*/g, ", ")), ANNOUNCE);
    }
  }
  const link = connect(model, paint, (text, grave = false) => {
    if (status.textContent !== text) status.textContent = text;
    status.classList.toggle("idm-grave", grave);
    root.classList.toggle("idm-stale", Boolean(text));
  }, (on) => root.toggleAttribute("data-busy", on));

  const closing = new AbortController(), refreshWork = keepWork(root, link, closing.signal), noteEvent = guardTables(root, closing.signal);
  shareKeys(root, closing.signal);
  watchKernel(model, closing.signal, {
    back: link.catchUp,
    ended() {
      if (served()) return; // the page's own dialog says so
      link.close();
      status.className = "idm-ended";
      status.textContent = "Python was restarted or stopped, so nothing here follows the controls. Run this cell again, after any cells that it needs.";
      root.classList.add("idm-stale");
    },
  });

  function post(control, value, file) {
    touched = true;
    typing.delete(control);
    noteEvent(control.dataset.name);
    link.post(control.closest("[data-owner]").dataset.owner, control.dataset.name, value, file);
  }

  function tooLarge(control, name, size) {
    const limit = served() ? UPLOAD.served : UPLOAD.notebook;
    root.querySelector("[role=alert][data-local]")?.remove();
    if (size <= limit) return false;
    const remedy = served() ? "Export only the places, years and measures that you need." : "Give its path to use() instead.";
    const note = element("div", "", `${name.slice(0, 80)} is larger than the limit of ${limit / 1e6} MB. ${remedy}`);
    [note.role, note.dataset.local] = ["alert", ""];
    (control.closest(".idm-row") ?? control).after(note);
    return true;
  }

  root.addEventListener("input", ({ target }) => {
    if (target.matches("[type=text], textarea")) typing.add(target);
    if (target.type !== "range") return;
    follow(target, true);
    makeRoom(target);
    post(target, target.valueAsNumber);
  });
  root.addEventListener("change", async ({ target }) => {
    if (!target.dataset.name || target.type === "range") return;
    if (target.type === "text" && !typing.has(target)) return; // Enter has sent it
    if (target.type !== "file") {
      if (!tooLarge(target, "The pasted text", target.value.length)) post(target, target.value);
      return;
    }
    const [file] = target.files;
    if (file && !tooLarge(target, file.name, file.size)) post(target, { file: file.name }, [await file.arrayBuffer()]);
    target.value = "";
  });
  root.addEventListener("focusout", ({ target }) => typing.has(target) && target.value === target.dataset.value && typing.delete(target));
  root.addEventListener("focusin", ({ target }) => target.readOnly && target.select());
  root.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    target.closest(".idm-lessons a")?.closest("details").removeAttribute("open");
    if (button?.dataset.name) post(button, null);
    if (button?.dataset.toggle) {
      toggle(root, button, button.ariaPressed !== "true");
      refreshCharts();
    }
    if (button?.dataset.play) play(root, button);
    if (button?.dataset.pane) {
      for (const other of button.parentNode.children) other.ariaPressed = other === button;
      button.closest("details").querySelectorAll(".idm-pane").forEach((pane, k) => (pane.hidden = k !== Number(button.dataset.pane)));
    }
  });
  root.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.type === "text" && typing.has(target)) post(target, target.value);
    if (key !== "Escape") return;
    target.closest(".idm-lessons details")?.removeAttribute("open");
    const share = target.closest(".idm-header")?.querySelector("[data-name=share][aria-expanded=true]");
    share?.focus();
    share?.click();
  });

  paint();
  const large = root.querySelector("[data-toggle=type]");
  if (large && stored("type")) toggle(root, large, true);
  return () => {
    closing.abort();
    link.close();
  };
}

export default { render };
