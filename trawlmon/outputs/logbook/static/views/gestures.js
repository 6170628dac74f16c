// Zooming by mouse and by touch, which uPlot leaves to its user.

const LEAST_DRAG_PX = 12;

/**
 * A drag across a plot in `element` marks a stretch on all the `charts()`, two fingers pinch, and a
 * double click shows the whole. Each calls `reframe(from, to)`, in shares of the present width.
 */
export function watchGestures(element, charts, reframe) {
  const fingers = new Map(); // where each is, as a share of the width
  let box; // of the plot that was pressed
  let anchor = null; // where a drag began

  const shareAt = ({ clientX }) => (clientX - box.left) / box.width;
  const stretchTo = (event) =>
    [anchor, shareAt(event)].map((part) => Math.min(Math.max(part, 0), 1)).sort((a, b) => a - b);
  const mark = (from, to) => {
    for (const chart of charts()) {
      const { clientWidth: width, clientHeight: height } = chart.over;
      chart.setSelect({ left: from * width, width: (to - from) * width, top: 0, height }, false);
    }
  };

  element.addEventListener("pointerdown", (event) => {
    const over = event.target.closest(".u-over");
    if (!over || event.button) return;
    box = over.getBoundingClientRect();
    fingers.set(event.pointerId, shareAt(event));
    anchor = fingers.size === 1 ? shareAt(event) : null;
    // A plot may be made anew during a pinch.
    if (anchor === null) for (const id of fingers.keys()) element.setPointerCapture(id);
    else over.setPointerCapture(event.pointerId);
    mark(0, 0);
  });

  element.addEventListener("pointermove", (event) => {
    if (!fingers.has(event.pointerId)) return;
    const [a, b] = fingers.values();
    fingers.set(event.pointerId, shareAt(event));
    const [newA, newB] = fingers.values();
    if (anchor !== null) mark(...stretchTo(event));
    else if (fingers.size === 2 && Math.abs(newB - newA) * box.width > LEAST_DRAG_PX) {
      // The times that were under the fingers stay under them.
      const scale = (b - a) / (newB - newA);
      if (scale > 0) reframe(a - newA * scale, a + (1 - newA) * scale);
    }
  });

  for (const type of ["pointerup", "pointercancel"]) {
    element.addEventListener(type, (event) => {
      if (!fingers.delete(event.pointerId) || anchor === null) return;
      const [from, to] = stretchTo(event);
      anchor = null;
      mark(0, 0);
      if (type === "pointercancel") return; // the page is being scrolled
      if ((to - from) * box.width > LEAST_DRAG_PX) return reframe(from, to);
      // A finger cannot hover, so a tap shows the values.
      for (const chart of charts()) chart.setCursor({ left: to * chart.over.clientWidth, top: 1 });
    });
  }
  element.addEventListener("dblclick", () => reframe(-Infinity, Infinity));
}
