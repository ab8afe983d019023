// A student's work, in the browser's storage. It is written at every keystroke, and so outlives any kernel.
// A part of a lesson has data-work. In it, a field with data-keep is the student's, and data-note is Python's.
import { element } from "./morph.js";
import { stored } from "./storage.js";

/** Return the entries of an object that pass a test, with no inherited ones. Anything else has no entries. */
const sound = (object, test) => Object.assign(Object.create(null), Object.fromEntries(Object.entries(object ?? {}).filter(([, value]) => test(value))));

/** Storage may be damaged, or written by another page at this address. What is not in our form is left out. */
function allWork() {
  let found;
  try {
    found = JSON.parse(stored("work") ?? globalThis.idmWork ?? "{}");
  } catch {
    found = {};
  }
  const work = sound(found, (lesson) => typeof lesson?.title === "string");
  for (const lesson of Object.values(work)) {
    lesson.totals = sound(lesson.totals, Number.isFinite);
    lesson.items = sound(lesson.items, (item) => typeof item?.text === "string" && typeof item.label === "string");
  }
  return work;
}

function saveWork(work) {
  const text = JSON.stringify(work);
  if (stored("work", text) === null) globalThis.idmWork = text; // refused: at least the download will hold it
}

const itemsOf = (part) => allWork()[part.dataset.work]?.items ?? {};

function record(part, id, label, text) {
  const work = allWork(), { title, part: name, total } = part.dataset;
  const lesson = (work[part.dataset.work] ??= { title, totals: {}, items: {} });
  lesson.totals[name] = Number(total);
  if (id) lesson.items[id] = { label, text };
  saveWork(work);
}

/** A lecturer's own questions have a mark in their ids. Writing that was stored without one goes to the question it names. */
function adoptUnmarked(part) {
  const fields = part.querySelectorAll('[data-keep*=" #"]');
  if (!fields.length) return; // a shipped lesson need not read the storage once more at every paint
  const work = allWork(), items = work[part.dataset.work]?.items ?? {};
  for (const { dataset } of fields) {
    const unmarked = dataset.keep.replace(/ #\w+/, "");
    if (items[dataset.keep] || items[unmarked]?.label !== dataset.label) continue;
    items[dataset.keep] = items[unmarked];
    delete items[unmarked];
    saveWork(work);
  }
}

function showProgress() {
  const work = allWork();
  for (const link of document.querySelectorAll('.idm-lessons a, .jp-RenderedMarkdown td a[href*=".ipynb"]')) {
    const { items = {}, totals = {} } = work[Number(link.getAttribute("href").match(/(\d\d)-[^/]*\.ipynb/)?.[1])] ?? {};
    const total = Object.values(totals).reduce((a, b) => a + b, 0);
    const done = Object.entries(items).filter(([id, { text }]) => id.endsWith("result") && text.startsWith("✓")).length;
    link.dataset.progress = done ? `${Math.min(done, total)} of ${total}${done < total ? "" : " ✓"}` : "";
  }
}

function handIn(part) {
  const entries = Object.entries(itemsOf(part)).filter(([, { label, text }]) => label && text);
  entries.sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }));
  const blocks = entries.map(([, { label, text }]) => `${label}\n${text.replace(/^/gm, "    ")}`);
  const heading = `${part.dataset.title}\nMy work, saved on ${new Date().toLocaleDateString("sv")}`;
  const file = new Blob(["\ufeff", [heading, ...blocks].join("\n\n"), "\n"], { type: "text/plain" });
  const link = Object.assign(element("a"), { href: URL.createObjectURL(file), download: `my-work-${part.dataset.work}.txt` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** Return a function to call after each paint. Python hears the stored work first, and again when it is cleared. */
export function keepWork(root, link, signal) {
  let restored = false;
  function refresh() {
    const part = root.querySelector("[data-work]");
    if (part) {
      adoptUnmarked(part);
      const items = itemsOf(part);
      if (!restored) {
        restored = true;
        link.post(part.dataset.owner, "restore", Object.fromEntries(Object.entries(items).map(([id, { text }]) => [id, text])));
      }
      for (const field of part.querySelectorAll("[data-keep]")) {
        const text = items[field.dataset.keep]?.text ?? "";
        if (field.type === "radio") field.checked = field.value === text;
        else if (field.value !== text) field.value = text;
      }
      if (!link.awaits("restore")) {
        for (const { dataset } of part.querySelectorAll("[data-note]"))
          if (items[dataset.note]?.text !== dataset.text) record(part, dataset.note, dataset.label, dataset.text);
        record(part);
      }
    }
    showProgress();
  }
  const again = () => {
    restored = false;
    refresh();
  };
  addEventListener("idm-cleared", again, { signal });
  addEventListener("storage", ({ key, newValue }) => key === "idm-explore:work" && (newValue === "{}" ? again() : showProgress()), { signal });
  root.addEventListener("input", ({ target }) => target.dataset.keep && record(target.closest("[data-work]"), target.dataset.keep, target.dataset.label, target.value));
  root.addEventListener("click", ({ target }) => {
    if (target.dataset.mine === "save") handIn(target.closest("[data-work]"));
    if (target.dataset.mine === "clear" && confirm("Remove your work on every lesson from this browser?")) {
      saveWork({});
      dispatchEvent(new Event("idm-cleared"));
    }
  });
  return refresh;
}
