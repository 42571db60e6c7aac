import type * as ECharts from 'echarts';
import { element } from './dom.js';
import { onThemeChange } from './theme.js';

declare global {
  /** The page loads ECharts' own build before this script. */
  interface Window {
    echarts: typeof ECharts;
  }
}

export interface Drawing {
  height: number;
  /** Called again when the theme or the width changes. */
  option: (width: number) => ECharts.EChartsOption;
  legend?: { label: string; color: string; startsLine?: boolean }[];
  /** It has too many shapes for SVG. */
  isDense?: boolean;
  /** Called with the indexes of the first and last category that were dragged over, which a click makes the same. */
  pick?: { along: 'x' | 'y'; count: number; onPick: (first: number, last: number) => void };
  /** Called with the name of the item that was clicked. */
  open?: (name: string) => void;
}

const LEAST_DRAG_PX = 6;

const optionOf = (drawing: Drawing, width: number): ECharts.EChartsOption => ({
  animation: false,
  textStyle: { fontFamily: getComputedStyle(document.body).fontFamily },
  // The room below is for the tails of letters.
  grid: { left: 0, right: 8, top: 14, bottom: 4, outerBoundsMode: 'same' },
  ...drawing.option(width),
});

/** The drawing as pixels, at twice its size. */
export function canvasOf(drawing: Drawing, width: number): HTMLCanvasElement {
  const instance = window.echarts.init(element('div'), null, { width, height: drawing.height });
  instance.setOption(optionOf(drawing, width));
  const canvas = instance.renderToCanvas({ pixelRatio: 2 });
  instance.dispose();
  return canvas;
}

/** Shades what the pointer is dragged over, and gives both ends when it is let go. */
function watchDrags(
  frame: HTMLElement,
  isOn: () => boolean,
  onDrag: (from: number[], to: number[]) => void,
): void {
  const shade = element('div', { class: 'dragged' });
  let start: number[] | undefined;
  const pointOf = ({ clientX, clientY }: PointerEvent): number[] => {
    const { left, top, width } = frame.getBoundingClientRect();
    return [Math.min(width, Math.max(0, clientX - left)), clientY - top];
  };
  const stop = () => ((start = undefined), shade.remove());
  frame.addEventListener('pointerdown', (event) => {
    if (event.button === 0 && isOn()) start = pointOf(event);
  });
  frame.addEventListener('pointermove', (event) => {
    const [from, to] = [start?.[0], pointOf(event)[0]!];
    if (event.buttons === 0) return stop();
    if (from === undefined || Math.abs(to - from) < LEAST_DRAG_PX) return;
    frame.setPointerCapture(event.pointerId);
    Object.assign(shade.style, { left: `${Math.min(from, to)}px`, width: `${Math.abs(to - from)}px` });
    frame.append(shade);
  });
  frame.addEventListener('pointerup', (event) => {
    // A tap asks for the tooltip.
    if (start && (shade.isConnected || event.pointerType !== 'touch'))
      onDrag(start, shade.isConnected ? pointOf(event) : start);
    stop();
  });
  frame.addEventListener('pointercancel', stop);
}

/** A chart in `frame` that follows the theme and the frame's width. */
export function plot(frame: HTMLElement): { show: (drawing: Drawing) => void; end: () => void } {
  let instance: ECharts.ECharts | undefined;
  let drawing: Drawing | undefined;

  function draw(): void {
    const width = frame.clientWidth;
    if (!drawing || width === 0) return;
    if (!instance) {
      instance = window.echarts.init(frame, null, { renderer: drawing.isDense ? 'canvas' : 'svg' });
      instance.on('click', ({ name }) => drawing?.open?.(name));
    }
    instance.resize();
    instance.setOption(optionOf(drawing, width), { notMerge: true });
  }

  watchDrags(
    frame,
    () => drawing?.pick !== undefined,
    (...ends) => {
      const { along, count, onPick } = drawing!.pick!;
      const indexes = ends
        .map((point) => instance!.convertFromPixel({ gridIndex: 0 }, point)[along === 'x' ? 0 : 1]!)
        .map((index) => Math.min(count - 1, Math.max(0, index)));
      onPick(Math.min(...indexes), Math.max(...indexes));
    },
  );
  const sizes = new ResizeObserver(() => frame.clientWidth !== instance?.getWidth() && draw());
  sizes.observe(frame);
  const ignoreTheme = onThemeChange(draw);

  return {
    show(next) {
      drawing = next;
      frame.classList.toggle('pickable', next.pick !== undefined);
      frame.style.height = `${next.height}px`;
      draw();
    },
    end() {
      sizes.disconnect();
      ignoreTheme();
      instance?.dispose();
    },
  };
}
