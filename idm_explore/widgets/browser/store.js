// A student's work in the browser's storage: lessons by key, each with a title and items {label, text} by id.
// An id names a task or exercise, and then what its text is. course/work.py makes them.
import { stored } from "./storage.js";

/** Return the entries of an object that pass a test, with no inherited ones. Anything else has no entries. */
const sound = (object, test) => Object.assign(Object.create(null), Object.fromEntries(Object.entries(object ?? {}).filter(([, value]) => test(value))));

/** Storage may be damaged, or written by another page at this address. What is not in our form is left out. */
export function soundWork(found) {
  const work = sound(found, (lesson) => typeof lesson?.title === "string");
  for (const lesson of Object.values(work))
    lesson.items = sound(lesson.items, (item) => typeof item?.text === "string" && typeof item.label === "string");
  return work;
}

export function allWork() {
  try {
    return soundWork(JSON.parse(globalThis.idmWork ?? stored("work")));
  } catch {
    return soundWork({});
  }
}

export function saveWork(work) {
  const text = JSON.stringify(work), refused = stored("work", text) === null;
  globalThis.idmWork = refused ? text : undefined; // so that at least the download holds it
}

/** Return the tasks and exercises of a lesson in their order: the start of their ids, and their items by the rest. */
export function questionsOf(lesson) {
  const questions = new Map();
  for (const [id, item] of Object.entries(lesson.items)) {
    const [, start, what] = id.match(/^(\d \S+(?: #\w+)?) (.+)$/) ?? [];
    if (start) questions.set(start, (questions.get(start) ?? new Map()).set(what, item));
  }
  // A lecturer's several sets have the same numbers, and stay in the order in which they were first shown.
  const place = ([start]) => (start.includes("#") ? start[0] : start);
  return new Map([...questions].sort((a, b) => place(a).localeCompare(place(b), "en", { numeric: true })));
}

export const textOf = (question, what) => question.get(what)?.text.trim() ?? "";
export const isBegun = (question) => [...question.values()].some(({ text }) => text.trim());

/** Return the result of a task, or of an exercise unless its answer was changed since the check. */
export function resultOf(question) {
  const checked = textOf(question, "checked");
  return !checked || checked === textOf(question, "answer") ? textOf(question, "result") : "";
}

/** The releases stored only what was answered, with the `totals` beside it. Opening the lesson brings its outline. */
export function totalOf(lesson) {
  const counts = Object.values(sound(lesson.totals, Number.isFinite));
  return Math.max(questionsOf(lesson).size, counts.reduce((a, b) => a + b, 0));
}
