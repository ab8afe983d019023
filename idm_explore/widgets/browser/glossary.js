// The glossary opens from the button before it, and closes on its own button or a click beside it.

export function offerGlossary(root) {
  root.addEventListener("click", ({ target, clientX, clientY }) => {
    if (target.matches("button:has(+ .idm-glossary)")) target.nextElementSibling.showModal();
    const sheet = target.closest(".idm-glossary");
    if (!sheet) return;
    const { left, right, top, bottom } = sheet.getBoundingClientRect();
    const beside = clientX < left || clientX > right || clientY < top || clientY > bottom;
    if (beside || target.matches("button")) sheet.close();
  });
}
