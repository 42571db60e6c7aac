import { type ComponentChildren, createContext } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type Drawing, plot } from '../kit/plot.js';
import { UTC } from '../local-time.js';
import { Swatch } from './controls.js';
import { saveCsv, savePicture } from './save.js';
import { type Sheet, Table } from './table.js';

/** What a citation names: the lake's version, and the page's address or file name. */
export const Cited = createContext({ version: 0, page: '' });

function Plot({ drawing, label }: { drawing: Drawing; label: string }) {
  const frame = useRef<HTMLDivElement>(null);
  const plotted = useRef<ReturnType<typeof plot> | undefined>(undefined);
  useLayoutEffect(() => (plotted.current = plot(frame.current!)).end, []);
  useLayoutEffect(() => plotted.current!.show(drawing), [drawing]);
  return <div ref={frame} class="chart" role="img" aria-label={label} />;
}

interface Props<Row> {
  title: string;
  unit: string;
  /** Whose figures these are, where the title does not say. */
  subject?: string;
  /** A string is shown in place of the chart, to say why there is nothing to draw. */
  drawing: Drawing | string;
  sheet: Sheet<Row>;
  credits?: (string | undefined)[];
  isWaiting?: boolean;
  /** The chart is too tall to show at once. */
  scrolls?: boolean;
  /** What stands between the title and the chart, and what below the legend. */
  above?: ComponentChildren;
  children?: ComponentChildren;
}

/** A chart in its panel, with its table, its CSV, its picture and a line to cite. */
export function Figure<Row>({
  title,
  unit,
  subject,
  drawing,
  sheet,
  credits = [],
  isWaiting,
  scrolls,
  above,
  children,
}: Props<Row>) {
  const { version, page } = useContext(Cited);
  const [unfolded, setUnfolded] = useState<'Table' | 'Cite'>();
  const legend = useRef<HTMLUListElement>(null);
  const name = subject ? `${title}: ${subject}` : title;
  const source = [
    ...new Set(credits.filter(Boolean)),
    `gridlake, lake version ${version}, read on ${UTC.date(Date.now())}`,
  ].join('. ');
  const citation = `${name} (${unit}). ${source}. ${page}${location.hash}`;
  const swatches = () =>
    [...legend.current!.querySelectorAll('.swatch')].map((each) => getComputedStyle(each).backgroundColor);
  const fold = (part: 'Table' | 'Cite') => (
    <button
      type="button"
      aria-expanded={unfolded === part}
      onClick={() => setUnfolded(unfolded === part ? undefined : part)}
    >
      {part}
    </button>
  );

  return (
    <figure class="panel" aria-label={name} aria-busy={isWaiting}>
      <figcaption>
        <h3>{title}</h3>
        <span class="note">{unit}</span>
      </figcaption>
      {above}
      {typeof drawing === 'string' ? (
        drawing && <p class="empty">{drawing}</p>
      ) : (
        <>
          <div {...(scrolls && { class: 'tall', tabIndex: 0, role: 'region', 'aria-label': name })}>
            <Plot drawing={drawing} label={`${name}, ${unit}`} />
          </div>
          <div class="under">
            <ul class="legend" ref={legend}>
              {drawing.legend?.map((key, index) => (
                <>
                  {key.startsLine && index > 0 && <li class="break" aria-hidden />}
                  <li>
                    <Swatch color={key.color} />
                    {key.label}
                  </li>
                </>
              ))}
            </ul>
            <div class="tools" role="group" aria-label={`Take away: ${name}`}>
              {fold('Table')}
              <button type="button" onClick={() => saveCsv(name, sheet)}>
                CSV
              </button>
              <button type="button" onClick={() => savePicture(name, unit, drawing, swatches(), source)}>
                Picture
              </button>
              {fold('Cite')}
            </div>
          </div>
          {unfolded === 'Table' && <Table title={name} {...sheet} />}
          {unfolded === 'Cite' && (
            <textarea
              class="citation"
              readOnly
              rows={3}
              aria-label="Line to cite"
              value={citation}
              onFocus={(event) => event.currentTarget.select()}
            />
          )}
        </>
      )}
      {children}
    </figure>
  );
}
