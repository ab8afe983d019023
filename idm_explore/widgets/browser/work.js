// Keeps a lesson's fields, the browser's storage and Python in step. Storage is written at every keystroke, and so
// outlives any kernel. A part of a lesson has data-work. In it, data-keep is the student's, and data-note is Python's.
import { clearWork, downloadWork, loadWork } from "./hand_in.js";
import { element } from "./morph.js";
import { drawSketches } from "./sketch.js";
import { served } from "./storage.js";
import { allWork, isBegun, questionsOf, resultOf, saveWork, totalOf } from "./store.js";

const fileName = (address) => new URL(address, location.href).pathname.split("/").pop();
const lessonIn = (work, part) => (work[part.dataset.work] ??= { title: part.dataset.title, items: Object.create(null) });

function textsOf(part) {
  const items = Object.entries(allWork()[part?.dataset.work]?.items ?? {});
  return Object.fromEntries(items.filter(([, { text }]) => text).map(([id, { text }]) => [id, text]));
}

function record(part, id, text) {
  const work = allWork(), { items } = lessonIn(work, part);
  items[id] = { label: items[id]?.label ?? "", text };
  saveWork(work);
}

/** Once for each page, forget a lecturer's questions that nobody began, since they may have been reworded. */
function forgetUnbegun(lesson, key) {
  const tidied = (globalThis.idmTidied ??= new Set());
  if (tidied.has(key)) return;
  tidied.add(key);
  for (const [start, question] of questionsOf(lesson))
    if (start.includes("#") && !isBegun(question)) for (const what of question.keys()) delete lesson.items[`${start} ${what}`];
}

/** Return a part's lesson, with the label of all that it asks, answered or not. They are stored if missing, or `anew`. */
function outlined(part, anew) {
  const work = allWork(), outline = Object.entries(JSON.parse(part.dataset.outline)), known = work[part.dataset.work];
  if (known && !anew && outline.every(([id]) => known.items[id]?.label)) return known;
  const before = JSON.stringify(work), lesson = lessonIn(work, part), { items } = lesson;
  forgetUnbegun(lesson, part.dataset.work);
  for (const [id, label] of outline) {
    const unmarked = id.replace(/ #\w+/, ""); // as a release stored a lecturer's question
    if (!items[id] && items[unmarked]?.label === label) {
      items[id] = items[unmarked];
      delete items[unmarked];
    }
    items[id] = { label, text: items[id]?.text ?? "" };
  }
  delete lesson.totals;
  if (served()) lesson.page = fileName(location.href);
  if (JSON.stringify(work) !== before) saveWork(work);
  return lesson;
}

function showProgress() {
  const links = document.querySelectorAll('.idm-lessons a, .jp-RenderedMarkdown td a[href*=".ipynb"]');
  const work = links.length ? allWork() : {};
  for (const link of links) {
    const name = fileName(link.href), shipped = work[Number(name.match(/^(\d\d)-/)?.[1])];
    const lessons = link.hasAttribute("data-own") ? Object.values(work).filter(({ page }) => page === name) : [shipped].filter(Boolean);
    const total = lessons.reduce((sum, lesson) => sum + totalOf(lesson), 0);
    const done = lessons.flatMap((lesson) => [...questionsOf(lesson).values()]).filter((each) => resultOf(each).startsWith("✓")).length;
    link.dataset.progress = done ? `${done} of ${total}${done < total ? "" : " ✓"}` : "";
  }
}

function showFields(part, items) {
  for (const field of part.querySelectorAll("[data-keep]")) {
    const text = items[field.dataset.keep]?.text ?? "";
    if (field.type === "radio") field.checked = field.value === text;
    else if (field.type === "checkbox") field.checked = Boolean(text);
    else if (field.value !== text) field.value = text;
  }
}

/** Do what one of the three buttons says, and tell how it went below it. */
async function act(button) {
  const row = button.closest(".idm-row"), note = element("p", "idm-told"), { course } = button.closest("[data-work]").dataset;
  const before = JSON.stringify(allWork());
  const actions = { save: () => downloadWork(JSON.parse(course)), load: () => loadWork(button.files[0]), clear: clearWork };
  note.dataset.local = "";
  try {
    note.append(await actions[button.dataset.mine]());
    note.setAttribute("role", "status");
  } catch (refusal) {
    note.append(refusal.message);
    note.setAttribute("role", "alert");
  }
  for (const old of document.querySelectorAll(".idm-told")) old.remove();
  if (note.textContent) row.append(note);
  if (button.dataset.mine !== "save" && JSON.stringify(allWork()) !== before) dispatchEvent(new Event("idm-work-replaced"));
}

/** Return a function to call after each paint. */
export function keepWork(root, link, signal) {
  const showSketches = drawSketches(root);
  let owed = "restore"; // the event with which Python is to hear the stored work, once it is not busy
  let told = "{}"; // what it heard last
  let place = null; // the last note on the open task, which another tab may have replaced
  let taken = 0; // the serial number of the last note that was stored

  function refresh() {
    const part = root.querySelector("[data-work]");
    if (part) {
      // Until Python has heard the stored work, its notes are old news.
      const notes = [...part.querySelectorAll("[data-note]")].map(({ dataset }) => ({ ...dataset }));
      if (owed !== "restore" && !link.awaits("restore"))
        for (const { note, serial, text } of notes) if (Number(serial) > taken) record(part, note, text);
      place = notes.find(({ note }) => note.startsWith("at")) ?? place;
      taken = Math.max(taken, ...notes.map(({ serial }) => Number(serial)));
      showFields(part, outlined(part, owed === "restore").items);
      showSketches();
      if (owed && !root.hasAttribute("data-busy")) {
        const texts = textsOf(part);
        link.post(part.dataset.owner, owed, texts);
        [owed, told] = ["", JSON.stringify(texts)];
      }
    }
    showProgress();
  }
  const owe = (event) => {
    if (owed !== "restore") owed = event;
    refresh();
  };
  addEventListener("idm-work-replaced", () => owe("restore"), { signal });
  // Another tab has written. Python need not hear of each keystroke there, nor of the work on other lessons.
  let waiting;
  function catchUp() {
    clearTimeout(waiting);
    waiting = null;
    if (told !== JSON.stringify(textsOf(root.querySelector("[data-work]")))) owe("catch-up");
  }
  addEventListener("storage", ({ key }) => {
    if (key !== "idm-explore:work" && key !== null) return;
    refresh();
    clearTimeout(waiting);
    waiting = setTimeout(catchUp, 200);
  }, { signal });
  // But it must hear before the student acts here, or it would add a try to an old list. A hidden tab's timers run late.
  for (const type of ["focusin", "pointerdown"]) root.addEventListener(type, () => waiting && catchUp());
  root.addEventListener("input", ({ target }) => {
    if (!target.dataset.keep) return;
    const part = target.closest("[data-work]"), ticked = target.checked ? "✓" : "";
    if (place) record(part, place.note, place.text);
    record(part, target.dataset.keep, target.type === "checkbox" ? ticked : target.value);
  });
  root.addEventListener("click", ({ target }) => target.matches("button[data-mine]") && act(target));
  root.addEventListener("change", async ({ target }) => {
    if (!target.dataset.mine || !target.files.length) return;
    await act(target);
    target.value = ""; // so that the same file can be chosen again
  });
  return refresh;
}
