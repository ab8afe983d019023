// Reading values off the charts. They come from the drawn paths, so nothing here computes or asks Python.
import { element } from "./morph.js";

const numbersIn = (text) => text.trim().split(/\s+/).map(Number);
const signed = (text) => text.replace("-", "−");
const position = (value) => signed(String(Number(value.toPrecision(5))));
export const written = (value) =>
  Number.isFinite(value) ? signed(value.toLocaleString("en", { minimumSignificantDigits: value ? 3 : 1, maximumSignificantDigits: 3 })) : "–";
const nearest = (values, x) => values.reduce((best, v, k) => (Math.abs(v - x) < Math.abs(values[best] - x) ? k : best), 0);
const sorted = (values) => [...new Set(values)].sort((a, b) => a - b);

/** The axes of a chart, which turn a value into a share of the plot and back. */
export function axesOf(chart) {
  const { x, y } = JSON.parse(chart.dataset.axes);
  const [left, top, width, height] = numbersIn(chart.querySelector(".idm-moving").getAttribute("viewBox"));
  const axis = ({ label, factor, log }, start, length) => {
    const value = (drawn) => Number((log ? 10 ** (drawn / factor) : drawn / factor).toPrecision(6)) + 0;
    const share = (v) => ((log ? Math.log10(v) : v) * factor - start) / length;
    return { label, value, share, at: (part) => value(start + part * length) };
  };
  return { x: axis(x, left, width), y: axis(y, top, height) };
}

/** What a chart holds: a surface, or series with a text for each x. Upright lines have a place but no value. */
function contents(chart) {
  const { x, y } = axesOf(chart);
  const surface = chart.querySelector("[data-grid]");
  if (surface) {
    const [xs, ys, z] = surface.dataset.grid.split(";").map(numbersIn);
    return { x, y, xs, ys, label: surface.dataset.label, z: (i, j) => written(z[i * ys.length + j]) };
  }
  const series = [];
  for (const path of chart.querySelectorAll("path[data-label]")) {
    const points = new Map();
    for (const run of path.getAttribute("d").replaceAll("h.001", "").split("M").slice(1)) {
      const drawn = numbersIn(run);
      for (let k = 0; k < drawn.length; k += 2) {
        const at = x.value(drawn[k]);
        points.set(at, [...(points.get(at) ?? []), y.value(drawn[k + 1])]);
      }
    }
    const band = path.matches(".idm-band"), xs = sorted(points.keys());
    const upright = !band && xs.length > 0 && xs.length < 3 && points.get(xs[0]).length > 1;
    const text = (at) => (band ? points.get(at).map(written).join(" to ") : written(points.get(at).at(-1)));
    const level = xs.length === 2 && !path.matches(".idm-dots, .idm-crosses") && text(xs[0]) === text(xs[1]);
    const baseline = path.dataset.baseline !== undefined;
    const label = path.dataset.label + (baseline ? ", baseline" : "");
    const twin = series.findIndex((other) => other.label === label && String(other.xs) === String(xs) && other.text(xs[0]) === text(xs[0]));
    if (xs.length && twin < 0) series.push({ label, xs, text, upright, level, baseline, colour: path.getAttribute("color") });
  }
  series.sort((a, b) => a.baseline - b.baseline);
  return { x, y, series, xs: sorted(series.filter((each) => !each.baseline).flatMap((each) => each.xs)) };
}

/** The lines of the read-out at one of the chart's x. A series that has no point there gives its nearest. */
function linesAt({ series, x }, at) {
  return series.flatMap(({ label, xs, text, upright, level, colour }) => {
    const near = xs[nearest(xs, at)], close = Math.abs(x.share(near) - x.share(at)) < 0.03;
    const within = xs[0] <= at && at <= xs.at(-1) && !upright;
    if (!close && !within) return [];
    const place = near === at || level ? "" : ` (at ${position(near)})`;
    return [{ colour, label, value: upright ? `at ${position(near)}` : text(near) + place }];
  });
}

/** Put a baseline's value beside that of its curve. */
function paired(lines) {
  const baselineOf = (line) => lines.find((other) => other.label === `${line.label}, baseline`);
  const taken = new Set(lines.map(baselineOf));
  return lines.filter((line) => !taken.has(line)).map((line) => ({ ...line, was: baselineOf(line)?.value.replace(/ \(.*/, "") }));
}

function tableOf(chart) {
  const held = contents(chart), { x, y, xs } = held;
  const curves = held.series?.filter((each) => !each.upright);
  const head = held.z ? [`${y.label} ↓, ${x.label} →`, ...xs.map(position)] : [x.label, ...curves.map((each) => each.label)];
  const rows = held.z
    ? held.ys.map((age, j) => [position(age), ...xs.map((_, i) => held.z(i, j))])
    : sorted(curves.flatMap((each) => each.xs)).map((at) => [
        position(at),
        ...curves.map((each) => (each.xs.includes(at) ? each.text(at) : each.level ? each.text(each.xs[0]) : "")),
      ]);
  const marks = (held.series ?? []).filter((each) => each.upright).map((each) => `. ${each.label} at ${each.xs.map(position).join(" and ")}`);
  const row = (cells, tag) => element("tr", "", ...cells.map((cell, k) => element(k ? tag : "th", "", cell)));
  return element(
    "table", "",
    element("caption", "", (held.label ?? y.label) + marks.join("")),
    element("thead", "", row(head, "th")),
    element("tbody", "", ...rows.map((cells) => row(cells, "td"))),
  );
}

/** Let the charts in `root` be read. The function that is returned brings read-outs and tables up to date. */
export function readCharts(root, announce) {
  let pointed = null; // the chart, and the shares of its plot across and down

  function cursor(chart, side, share) {
    if (!(share >= -0.001 && share <= 1.001)) return;
    const line = element("div", `idm-cursor idm-from-${side}`);
    line.dataset.local = "";
    line.style[side] = `${100 * share}%`;
    chart.querySelector(".idm-plot").append(line);
  }

  function show() {
    for (const old of root.querySelectorAll(".idm-cursor, .idm-tip")) old.remove();
    if (!pointed?.chart.isConnected) return "";
    const held = contents(pointed.chart), { x, y, xs } = held;
    if (!xs.length) return "";
    const i = nearest(xs, x.at(pointed.across)), j = held.z ? nearest(held.ys, y.at(pointed.down)) : 0;
    const marked = new Map([[x.label, xs[i]], ...(held.z ? [[y.label, held.ys[j]]] : [])]);
    for (const chart of pointed.chart.closest(".idm-cards").querySelectorAll(".idm-chart")) {
      const axes = axesOf(chart);
      if (marked.has(axes.x.label)) cursor(chart, "left", axes.x.share(marked.get(axes.x.label)));
      if (marked.has(axes.y.label)) cursor(chart, "top", axes.y.share(marked.get(axes.y.label)));
    }
    const lines = held.z ? [{ label: held.label, value: held.z(i, j) }] : paired(linesAt(held, xs[i]));
    const title = [...marked].map(([label, value]) => `${label}: ${position(value)}`).join(", ");
    const tip = element("div", "idm-tip", element("b", "", title), element("i", "", held.z ? "" : y.label));
    for (const { colour, label, value, was } of lines) {
      tip.append(element("p", "", element("span", "", label), element("b", "", value), element("small", "", was ? `baseline ${was}` : "")));
      tip.lastChild.style.borderColor = colour ?? "transparent";
    }
    tip.dataset.local = "";
    const card = pointed.chart.closest(".idm-card");
    card.append(tip);
    const plot = pointed.chart.querySelector(".idm-plot").getBoundingClientRect(), box = card.getBoundingClientRect();
    const line = plot.left + x.share(xs[i]) * plot.width - box.left, width = tip.offsetWidth;
    const wanted = line > box.width / 2 ? line - width - 10 : line + 10, left = Math.max(0, Math.min(wanted, box.width - width));
    const covers = Math.abs(left - wanted) > 10; // then it moves up, over the title rather than the curves
    tip.style.left = `${left}px`;
    tip.style.top = `${covers ? Math.max(0, plot.top - box.top - tip.offsetHeight) : plot.top - box.top}px`;
    return [title, held.z ? "" : y.label, ...lines.map(({ label, value, was }) => `${label} ${value}${was ? `, baseline ${was}` : ""}`)].join(". ");
  }

  function point(event) {
    const chart = event.target.closest(".idm-chart"), plot = chart?.querySelector(".idm-plot").getBoundingClientRect();
    if (!chart && !pointed) return;
    pointed = chart && { chart, across: (event.clientX - plot.left) / plot.width, down: (event.clientY - plot.top) / plot.height };
    show();
  }
  const leave = () => {
    pointed = null;
    show();
  };
  root.addEventListener("pointermove", point);
  root.addEventListener("pointerdown", point);
  root.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && leave());
  root.addEventListener("focusout", (event) => event.target === pointed?.chart && leave());
  root.addEventListener("keydown", (event) => {
    const chart = event.target, steps = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1], Home: [-1e9, 0], End: [1e9, 0] };
    if (event.key === "Escape") leave();
    if (!chart.matches(".idm-chart") || !(event.key in steps)) return;
    const { x, y, xs, ys } = contents(chart), fresh = pointed?.chart !== chart;
    if (!xs.length || (!ys && steps[event.key][1])) return;
    const moved = (axis, values, share, by) => {
      const from = fresh ? -Math.sign(by) : nearest(values, axis.at(share));
      return axis.share(values[Math.max(0, Math.min(from + by, values.length - 1))]);
    };
    const [right, up] = steps[event.key];
    pointed = { chart, across: moved(x, xs, pointed?.across, right), down: ys ? moved(y, ys, pointed?.down, up) : 0 };
    event.preventDefault();
    event.stopPropagation();
    announce(show());
  });

  return () => {
    if (pointed) show();
    for (const values of root.querySelectorAll(".idm-values:not([hidden])"))
      values.replaceChildren(...[...values.parentNode.querySelectorAll(".idm-chart")].map(tableOf));
  };
}
