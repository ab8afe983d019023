// Drawing a prediction on a chart. A sketch is a height at each of the pad's places, or null, in the pad's field.
import { axesOf, written } from "./charts.js";

const KEYBOARD_STEP = 5; // places from one of its points to the next
const KEYBOARD_LIFT = 0.025; // of the chart's height

function padOf(card) {
  const pad = card.querySelector(".idm-pad"), field = card.querySelector("textarea"), chart = pad.querySelector(".idm-chart");
  const places = JSON.parse(pad.dataset.places), { x, y } = axesOf(chart);
  let heights;
  try {
    heights = JSON.parse(field.value);
  } catch {
    // Nothing is drawn yet.
  }
  heights = places.map((_, k) => (Number.isFinite(heights?.[k]) ? heights[k] : null));
  return { pad, field, plot: chart.querySelector(".idm-plot"), places, heights, x, y };
}

const withinChart = (share) => Math.max(0, Math.min(share, 1));

function svgElement(name, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  return made;
}

/** Let the pads in `root` be drawn on. The function that is returned shows what their fields hold. */
export function drawSketches(root) {
  let last = null; // where the pointer was, as shares of the plot
  let chosen = 0; // the place that the keyboard moves

  function show() {
    for (const card of root.querySelectorAll(".idm-sketch")) {
      const { pad, plot, places, heights, x, y } = padOf(card);
      const point = (k, height) => `${x.share(places[k])} ${y.share(height)}`;
      const line = heights.map((height, k) => (height === null ? "" : `${(heights[k - 1] ?? null) === null ? "M" : "L"}${point(k, height)}h.0001`));
      const handle = `M${point(chosen, heights[chosen] ?? JSON.parse(pad.dataset.present)[chosen])}h.0001`;
      const ink = svgElement("svg", { class: "idm-ink", viewBox: "0 0 1 1", preserveAspectRatio: "none", "data-local": "" });
      ink.append(svgElement("path", { d: line.join("") }), svgElement("path", { d: handle, class: "idm-handle" }));
      plot.querySelector(".idm-ink")?.remove();
      plot.append(ink);
    }
  }

  /** "input" has the browser store the field, and "change" sends it to Python. */
  function write(field, heights, ...events) {
    field.value = heights.some((height) => height !== null) ? JSON.stringify(heights) : "";
    for (const type of events) field.dispatchEvent(new Event(type, { bubbles: true }));
    show();
  }

  function stroke(event) {
    const { field, plot, places, heights, x, y } = padOf(event.target.closest(".idm-sketch")), box = plot.getBoundingClientRect();
    const now = { across: (event.clientX - box.left) / box.width, down: (event.clientY - box.top) / box.height }, from = last ?? now;
    const halfStep = (x.share(places[1]) - x.share(places[0])) / 2;
    places.forEach((place, k) => {
      const at = x.share(place), way = now.across - from.across;
      if (at < Math.min(from.across, now.across) - halfStep || at > Math.max(from.across, now.across) + halfStep) return;
      const along = way ? withinChart((at - from.across) / way) : 1;
      heights[k] = y.at(withinChart(from.down + along * (now.down - from.down)));
    });
    last = now;
    write(field, heights, "input");
  }

  function onPointer(event) {
    const pad = event.target.closest(".idm-pad");
    if (!pad) return;
    event.stopPropagation(); // or the chart's read-out would cover the drawing
    if (event.type === "pointerdown" && event.button === 0 && event.isPrimary) {
      pad.setPointerCapture(event.pointerId);
      last = null;
      stroke(event);
    } else if (last && event.isPrimary && event.type === "pointermove") {
      stroke(event);
    } else if (last && event.isPrimary) {
      last = null;
      const { field, heights } = padOf(pad.closest(".idm-sketch"));
      write(field, heights, "change");
    }
  }
  for (const type of ["pointerdown", "pointermove", "pointerup", "pointercancel"]) root.addEventListener(type, onPointer, true);

  root.addEventListener("keydown", (event) => {
    const moves = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1], PageUp: [0, 4], PageDown: [0, -4] };
    if (!event.target.matches(".idm-pad") || !(event.key in moves) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    const card = event.target.closest(".idm-sketch"), { pad, field, places, heights, x, y } = padOf(card);
    const [right, up] = moves[event.key], present = JSON.parse(pad.dataset.present);
    chosen = Math.max(0, Math.min(chosen + right * KEYBOARD_STEP, places.length - 1));
    // The sketch begins as the present curve. A point takes the line along, as far as its two neighbours.
    const pull = (k) => Math.max(0, 1 - Math.abs(k - chosen) / KEYBOARD_STEP);
    const moved = heights.map((height, k) => y.at(withinChart(y.share(height ?? present[k]) - up * KEYBOARD_LIFT * pull(k))));
    if (up) write(field, moved, "input", "change");
    else show();
    card.querySelector("[role=status]").textContent = `${x.label} ${written(places[chosen])}: ${written(moved[chosen])}, where it was ${written(present[chosen])}`;
  });
  root.addEventListener("click", ({ target }) => target.matches("[data-rub]") && write(padOf(target.closest(".idm-sketch")).field, [], "input", "change"));
  return show;
}
