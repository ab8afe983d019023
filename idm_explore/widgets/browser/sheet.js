// Marking cells of a user's sheet. It only writes their address into the field that the user could type it in.

export function markCells(root) {
  let anchor = null;
  const cellAt = (event) => event.target.closest(".idm-card:has(.idm-marking [type=radio]) .idm-sheet tbody td");
  const column = (cell) => cell.closest("table").tHead.rows[0].cells[cell.cellIndex].textContent;
  const address = (cell) => column(cell) + cell.parentNode.cells[0].textContent;

  function preview(end) {
    const between = (n, a, b) => Math.min(a, b) <= n && n <= Math.max(a, b), row = (cell) => cell.parentNode.rowIndex;
    for (const cell of root.querySelectorAll(".idm-sheet td"))
      cell.classList.toggle(
        "idm-picked",
        Boolean(anchor) && between(row(cell), row(anchor), row(end)) && between(cell.cellIndex, anchor.cellIndex, end.cellIndex),
      );
  }

  function finish(cell, cells) {
    const chosen = cell.closest(".idm-card").querySelector(".idm-marking :checked[type=radio]");
    if (!chosen) return; // rows of people have no cells to mark
    const field = chosen.closest("span").querySelector("[data-name]");
    anchor = null;
    preview();
    field.value = cells;
    for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
    if (chosen.value === "ages") chosen.closest("span").nextElementSibling.querySelector("[type=radio]").checked = true;
  }

  root.addEventListener("pointerdown", (event) => {
    if (!cellAt(event) || anchor?.isConnected || event.pointerType === "touch") return; // a finger may be scrolling
    anchor = cellAt(event);
    preview(anchor);
  });
  root.addEventListener("pointerover", (event) => anchor && cellAt(event) && preview(cellAt(event)));
  root.addEventListener("pointerup", (event) => {
    const cell = cellAt(event), heading = event.target.closest(".idm-sheet th");
    if (heading) finish(heading, heading.textContent);
    else if (cell && !anchor) preview((anchor = cell));
    else if (cell && cell !== anchor) finish(cell, `${address(anchor)}:${address(cell)}`);
  });
}
