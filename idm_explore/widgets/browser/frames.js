// The script of an offline page: its slider picks one of the frames that frames.py packed into it.
import { readCharts } from "./charts.js";
import { offerGlossary } from "./glossary.js";
import { fill } from "./morph.js";

const page = document.querySelector(".idm-frames"), mover = page.querySelector("#slider");
const packed = new Blob([Uint8Array.from(atob(page.dataset.frames), (letter) => letter.charCodeAt(0))]);
const pictures = await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).json();
const refreshReadings = readCharts(page, () => {});

function showFrame() {
  fill(page, pictures[mover.value]);
  mover.style.setProperty("--at", `${(100 * mover.value) / mover.max}%`);
  mover.ariaValueText = mover.nextElementSibling.textContent;
  refreshReadings();
}
mover.addEventListener("input", showFrame);
showFrame();
offerGlossary(page);
