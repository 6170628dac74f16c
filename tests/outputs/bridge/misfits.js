// Lists each piece of text that overlaps another, leaves its card or the screen, or is cut short.
() => {
  const root = document.querySelector("dialog[open]") ?? document.body;
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  const pieces = [];
  const misfits = [];
  while (walker.nextNode()) {
    const node = walker.currentNode;
    const [text, parent] = [node.data.trim(), node.parentElement];
    if (!text || !parent.checkVisibility()) continue;
    const range = new Range();
    range.selectNode(node);
    // A line's box is taller than its letters.
    const slack = 0.22 * parseFloat(getComputedStyle(parent).fontSize);
    for (const { left, right, top, bottom, width } of range.getClientRects()) {
      if (width)
        pieces.push({ text, parent, left, right, top: top + slack, bottom: bottom - slack });
    }
  }
  for (const parent of root.querySelectorAll(".dial, .bar, .icon")) {
    const { left, right, top, bottom, width } = parent.getBoundingClientRect();
    if (width) pieces.push({ text: parent.classList[0], parent, left, right, top, bottom });
  }
  const scrollerOf = (element) =>
    !element || getComputedStyle(element).overflowY === "auto"
      ? element
      : scrollerOf(element.parentElement);
  for (const piece of pieces) {
    piece.scroller = scrollerOf(piece.parent);
    let scrolls = false;
    for (let box = piece.parent; box; box = box.parentElement) {
      scrolls ||= box === piece.scroller;
      if (
        !box.matches(
          "html, dialog, h1, #phase, .card, .note, .alarm-line, .warp, .warp-row, button, svg",
        )
      )
        continue;
      const { left, right, top, bottom } = box.getBoundingClientRect();
      const wide = piece.left < left - 1 || piece.right > right + 1;
      const tall = !scrolls && (piece.top < top - 1 || piece.bottom > bottom + 1);
      if (wide || tall)
        misfits.push(`"${piece.text}" leaves ${box.id || box.classList[0] || box.tagName}`);
    }
  }
  pieces.forEach((a, i) => {
    for (const b of pieces.slice(i + 1)) {
      const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
      const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
      if (a.scroller === b.scroller && across > 1 && down > 1)
        misfits.push(`"${a.text}" overlaps "${b.text}"`);
    }
  });
  return misfits;
};
