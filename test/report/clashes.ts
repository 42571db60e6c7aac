/** Pairs of texts that overlap, and texts that a chart cuts off. Runs in the page. */
export function clashes() {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const labels = [];
  while (walker.nextNode()) {
    const { parentElement: parent, data: text } = walker.currentNode;
    // What scrolls or is cut short has a box beyond what shows.
    if (
      !text.trim() ||
      !parent.checkVisibility() ||
      parent.closest(
        '.zones ol, .tall, .scroll, .name, .unseen, .skip, header .lead, h1, #mine h2, nav, select',
      )
    )
      continue;
    const range = document.createRange();
    range.selectNode(walker.currentNode);
    for (const box of range.getClientRects())
      labels.push({ text, box: box.toJSON(), frame: parent.closest('svg') });
  }
  const shared = (a, b, from, to) => Math.min(a[to], b[to]) - Math.max(a[from], b[from]);
  return labels.flatMap(({ text, box, frame }, index) => [
    ...(frame &&
    (shared(box, frame.getBoundingClientRect(), 'left', 'right') < box.width - 1 ||
      box.bottom > frame.getBoundingClientRect().bottom + 0.5)
      ? [`${text} is cut`]
      : []),
    ...labels
      .slice(index + 1)
      // A line's box is taller than its letters.
      .filter(
        ({ box: other }) =>
          other.top < box.bottom &&
          shared(box, other, 'top', 'bottom') > 3 &&
          shared(box, other, 'left', 'right') > 0.5,
      )
      .map((other) => `${text} | ${other.text}`),
  ]);
}
