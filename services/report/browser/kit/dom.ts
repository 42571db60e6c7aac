export type Child = Node | string | false | undefined;

export const present = (children: Child[]): (Node | string)[] =>
  children.filter((child) => child !== false && child !== undefined);

/** Strings become text nodes. No code in the page parses markup, which is what keeps users' text inert. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...present(children));
  return made;
}

export const note = (text: string): HTMLElement => element('span', { class: 'note' }, text);

export function swatch(color: string): HTMLElement {
  const made = element('span', { class: 'swatch' });
  made.style.background = color;
  return made;
}

export const section = (id: string, title: string, lead: string, ...children: Child[]): HTMLElement =>
  element('section', { id }, element('h2', {}, title), element('p', { class: 'lead' }, lead), ...children);

/** Two abreast, or one on a phone. */
export const panels = (...children: Child[]): HTMLElement => element('div', { class: 'panels' }, ...children);

let ruler: CanvasRenderingContext2D | undefined;

/** In pixels, in the page's typeface at a weight and size such as `600 11px`. */
export function textWidth(text: string, style: string): number {
  ruler ??= element('canvas').getContext('2d')!;
  ruler.font = `${style} ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(text).width;
}
