/** Strings become text nodes. No code in the page parses markup, which is what keeps users' text inert. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string | false)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.filter((child) => child !== false));
  return made;
}

export const note = (text: string): HTMLElement => element('span', { class: 'note' }, text);

export function swatch(color: string): HTMLElement {
  const made = element('span', { class: 'swatch' });
  made.style.background = color;
  return made;
}

let ruler: CanvasRenderingContext2D | undefined;

/** In pixels, in the page's typeface at a weight and size such as `600 11px`. */
export function textWidth(text: string, style: string): number {
  ruler ??= element('canvas').getContext('2d')!;
  ruler.font = `${style} ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(text).width;
}
