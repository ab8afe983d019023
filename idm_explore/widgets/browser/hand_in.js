// One file with a student's work on the whole course: a page to read, which also holds the work to load again.
import { element } from "./morph.js";
import { stored } from "./storage.js";
import { allWork, isBegun, questionsOf, resultOf, saveWork, soundWork, textOf } from "./store.js";

const WORK_FORMAT = 1, LARGEST_WORK = 10e6; // bytes
const REPORT_STYLE = `body { max-width: 48em; margin: 2em auto; padding: 0 1em; color: #1d2730; font: 16px/1.45 system-ui, sans-serif; overflow-wrap: break-word; }
h2 { margin-top: 1.6em; } table { border-collapse: collapse; font-size: 0.9em; } img { max-width: 100%; }
th, td { padding: 0.3em 0.6em; border-bottom: 1px solid #ccd; text-align: left; } td { white-space: nowrap; }
section { margin: 0.7em 0; padding: 0.1em 1em; border: 1px solid #ccd; border-radius: 8px; break-inside: avoid; } section p { margin: 0.5em 0; }
.asked, .note { color: #4a5462; font-size: 0.92em; } .none { color: #a33a00; } .mine { padding: 0.3em 0.8em; border-left: 3px solid #0a7cc1; background: #f2f5f8; white-space: pre-wrap; }`;

const paragraph = (look, text) => element("p", look, text);
const counting = (n, thing) => `${n} ${thing}${n === 1 ? "" : "s"}`;
const hasPrediction = (question) => textOf(question, "a prediction") || textOf(question, "picture");
const isRight = (question) => resultOf(question).startsWith("✓");
const isTask = (start) => start.startsWith("1 ");

/** Return a question and what was written below it, or that nothing was. */
function askedAndAnswered(question, what, answered = textOf(question, what)) {
  if (!question.has(what)) return [];
  const text = textOf(question, what), asked = paragraph("asked", question.get(what).label);
  if (!answered) return [asked, paragraph("none", "Not answered.")];
  return text ? [asked, paragraph("mine", text)] : [asked];
}

function taskReport(question) {
  const parts = askedAndAnswered(question, "a prediction", hasPrediction(question)), picture = textOf(question, "picture");
  if (picture) {
    const source = `data:image/svg+xml,${encodeURIComponent(new TextDecoder().decode(new TextEncoder().encode(picture)))}`;
    parts.push(Object.assign(element("img"), { src: source, alt: "The sketch, with the curve before and the true one" }));
  }
  parts.push(...askedAndAnswered(question, "b why"));
  if (!resultOf(question)) return parts;
  const points = [...question].filter(([what]) => what.startsWith("point "));
  parts.push(paragraph("note", `Opened the lesson's answer${points.length ? ", and marked its points:" : "."}`));
  return [...parts, ...points.map(([, { label, text }]) => paragraph("note", `${text ? "☑" : "☐"} ${label}`))];
}

function exerciseReport(question) {
  const parts = askedAndAnswered(question, "answer"), tries = textOf(question, "tries");
  if (textOf(question, "answer")) parts.push(paragraph("", resultOf(question) || "Not checked."));
  if (tries) parts.push(paragraph("note", `In order: ${tries.split("\n").join(" → ")}`));
  else if (textOf(question, "solution")) parts.push(paragraph("note", "Opened the solution"));
  return parts;
}

function lessonReport(lesson) {
  const sections = [...questionsOf(lesson)].map(([start, question]) => {
    const parts = isTask(start) ? taskReport(question) : exerciseReport(question);
    // The releases stored a question's words only once it was answered.
    if (!parts[0]?.matches(".asked")) parts.unshift(paragraph("asked", `${isTask(start) ? "Task" : "Exercise"} ${start.split(" ")[1]}`));
    return element("section", "", ...parts);
  });
  return [element("h2", "", lesson.title), ...sections];
}

function summaryRow(lesson) {
  const all = [...questionsOf(lesson)], those = (test) => all.filter(([start]) => test(start)).map(([, question]) => question);
  const tasks = those(isTask), exercises = those((start) => !isTask(start));
  const share = (questions, test) => {
    const n = questions.filter(test).length;
    if (lesson.totals) return String(n); // see totalOf
    return questions.length ? `${n} of ${questions.length}` : "–";
  };
  const cells = [
    share(tasks.filter((each) => each.has("a prediction")), hasPrediction),
    share(tasks, (each) => textOf(each, "b why")),
    share(exercises, isRight),
    lesson.totals ? "–" : share(exercises, (each) => textOf(each, "tries").startsWith("✓")),
    share(exercises, (each) => textOf(each, "solution")),
  ];
  return element("tr", "", element("th", "", lesson.title), ...cells.map((cell) => element("td", "", cell)));
}

function report(name, today, work, course) {
  const headings = ["Lesson", "Predictions made", "Reasons written", "Exercises right", "Right at the first try", "Solutions opened"];
  const lessons = Object.entries(work).sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true })).map(([, lesson]) => lesson);
  const untouched = Object.keys(course).filter((key) => !work[key]);
  return element(
    "body", "",
    element("h1", "", name),
    paragraph("note", `Work on the illness-death model, saved on ${today}. It is the student's own account. “Load my work”, in any lesson, reads this file.`),
    element("table", "", element("tr", "", ...headings.map((each) => element("th", "", each))), ...lessons.map(summaryRow)),
    untouched.length ? paragraph("note", `Not begun: lesson${untouched.length > 1 ? "s" : ""} ${untouched.join(", ")}.`) : "",
    ...lessons.flatMap(lessonReport),
  );
}

/** FNV-1a of the text's bytes, but for line ends, which a mail program may change. It shows damage, not forgery. */
function checksum(text) {
  let hash = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(text)) if (byte !== 13) hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash >>> 0).toString(16);
}

const begunLessons = () => Object.fromEntries(Object.entries(allWork()).filter(([, lesson]) => [...questionsOf(lesson).values()].some(isBegun)));

/** Each of the three actions returns what to tell the student, or throws it. `course` has the shipped lessons' keys. */
export function downloadWork(course) {
  const entered = prompt("Your name, for the top of the file:", stored("name") ?? "");
  if (entered === null) return "";
  const name = entered.trim().slice(0, 100), work = begunLessons(), today = new Date().toLocaleDateString("sv");
  if (!name) throw new Error("Nothing was downloaded. Give your name, so that the file says whose work it is.");
  stored("name", name);
  const data = JSON.stringify({ format: WORK_FORMAT, name, work }).replaceAll("<", "\\u003c");
  const page = [
    '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n<meta name="viewport" content="width=device-width">',
    element("title", "", `${name}: the illness-death model`).outerHTML,
    element("style", "", REPORT_STYLE).outerHTML,
    report(name, today, work, course).innerHTML,
    `<script type="application/json" id="idm-explore-work">${data}</script>\n`,
  ].join("\n");
  const file = new Blob([page, `<!-- checksum ${checksum(page)} -->\n`], { type: "text/html" });
  const download = `my-work-${name.replace(/[^\p{L}\p{M}\p{N}]+/gu, "-")}-${today}.html`.replace(/-+/g, "-");
  const link = Object.assign(element("a"), { href: URL.createObjectURL(file), download });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  return `Downloaded your work on ${counting(Object.keys(work).length, "lesson")} as ${download}.`;
}

async function readWork(file) {
  const refusal = (cause) => new Error(`${file.name.slice(0, 80)} was not loaded, and nothing has changed. ${cause}`);
  const text = file.size > LARGEST_WORK ? "" : await file.text();
  const end = text.lastIndexOf("<!-- checksum "), page = text.slice(0, end), data = page.match(/id="idm-explore-work">([^<]*)</)?.[1];
  if (!data && !text.includes(": the illness-death model</title>")) throw refusal("Choose the file “my-work-….html” that “Download my work” made.");
  const damaged = refusal("It is damaged, or was changed after the download. Load the file just as it was downloaded.");
  if (!data || text.slice(end).trim() !== `<!-- checksum ${checksum(page)} -->`) throw damaged;
  let saved;
  try {
    saved = JSON.parse(data);
  } catch {
    throw damaged;
  }
  if (saved?.format > WORK_FORMAT) throw refusal("It is from a newer idm-explore. Upgrade this one to load it.");
  if (saved?.format !== WORK_FORMAT || typeof saved.name !== "string") throw damaged;
  return { name: saved.name.slice(0, 100), work: soundWork(saved.work) };
}

/** A task or exercise that the file has begun replaces the browser's as a whole. All others stay. */
export async function loadWork(file) {
  const { name, work: loaded } = await readWork(file), work = allWork();
  const texts = (question) => JSON.stringify([...question].filter(([, { text }]) => text).map(([what, { text }]) => [what, text]).sort());
  let replaced = 0, staying = 0;
  for (const [key, lesson] of Object.entries(work)) {
    const theirs = loaded[key] ? questionsOf(loaded[key]) : new Map();
    for (const [start, question] of questionsOf(lesson)) {
      const other = theirs.get(start);
      if (!isBegun(question)) continue;
      if (other && isBegun(other)) replaced += texts(other) === texts(question) ? 0 : 1;
      else staying += 1;
    }
  }
  const warning = `This browser has other work. The file of ${name} replaces ${replaced} of its tasks and exercises, and ${staying} will stay. If that work is not yours, cancel, and press “Clear my work” first.`;
  if ((replaced || staying) && !confirm(warning)) return "Nothing was loaded.";
  for (const [key, lesson] of Object.entries(loaded)) {
    const mine = work[key] ? questionsOf(work[key]) : new Map(), theirs = questionsOf(lesson);
    for (const [start, question] of mine) {
      if (theirs.has(start) && isBegun(theirs.get(start))) continue;
      for (const [what, item] of question) lesson.items[`${start} ${what}`] = item;
    }
    work[key] = lesson;
  }
  saveWork(work);
  stored("name", name);
  return `Loaded the work of ${name} on ${counting(Object.keys(loaded).length, "lesson")}.`;
}

export function clearWork() {
  const lessons = Object.values(begunLessons()).map(({ title }) => `\n• ${title}`).join("");
  if (!confirm(`Remove your name, and your work on every lesson, from this browser? “Download my work” keeps all of it in one file.\n${lessons}`)) return "";
  saveWork({});
  stored("name", "");
  return "Your work is cleared from this browser.";
}
