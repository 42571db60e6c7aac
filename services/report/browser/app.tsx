import { useEffect, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { linkTo, readAddress, viewAddress } from './address.js';
import { CompareView } from './compare/view.js';
import { Figures, type Payload } from './figures.js';
import { LoadView } from './load/view.js';
import { NowView } from './now/view.js';
import { PageContext } from './page.js';
import { Cited } from './parts/figure.js';
import { Search } from './parts/search.js';
import { openingZones, selectionOf } from './selection.js';
import { fileSource } from './source/file.js';
import { ownAddress, serverSource } from './source/server.js';
import { watchServer } from './source/updates.js';
import { ZoneView } from './zone/view.js';

const VIEWS = [
  { id: 'now', title: 'Now', View: NowView, needsZones: true },
  { id: 'zone', title: 'Zone', View: ZoneView, needsZones: true },
  { id: 'compare', title: 'Compare', View: CompareView, needsZones: false },
  { id: 'load', title: 'My load', View: LoadView, needsZones: true },
  // The server writes them, below the views.
  { id: 'notes', title: 'Notes', View: () => null, needsZones: false },
];

const TITLE = document.title;

function useAddress(figures: Figures) {
  function complete() {
    // Every step of the history names its zones, so that Back brings them back.
    if (readAddress().zones === undefined)
      history.replaceState(null, '', linkTo({ zones: openingZones(figures) }));
    return readAddress();
  }
  const [address, setAddress] = useState(complete);
  useLayoutEffect(() => addEventListener('hashchange', () => setAddress(complete())), []);
  return address;
}

export function App({ opened }: { opened: Payload }) {
  const [payload, setPayload] = useState(opened);
  const [isReached, setReached] = useState(true);
  const [returns, setReturns] = useState(0);
  // Once the server is back, what failed meanwhile is asked again.
  useEffect(() => (isReached ? undefined : () => setReturns(returns + 1)), [isReached]);
  useEffect(() => void (opened.isServed && watchServer(setPayload, setReached)), []);
  const figures = useMemo(() => new Figures(payload), [payload]);
  const source = useMemo(() => (payload.isServed ? serverSource : fileSource)(figures), [figures, returns]);
  const address = useAddress(figures);
  const page = useMemo(
    () => ({ figures, source, address, selection: selectionOf(figures, address.zones!) }),
    [source, address],
  );

  const zones = Object.keys(payload.hours);
  const views = VIEWS.filter(({ needsZones }) => zones.length > 0 || !needsZones);
  const { id, title, View } = views.find((view) => view.id === address.view) ?? views[0]!;
  useLayoutEffect(() => {
    document.getElementById('notes')!.hidden = id !== 'notes';
    document.title = `${title} · ${TITLE}`;
    scrollTo(0, 0);
  }, [id]);

  // A file's path may name its owner.
  const cited = { version: payload.version, page: payload.isServed ? ownAddress() : 'report.html' };
  if (payload.places.length === 0) return <p class="empty">There are no results to show.</p>;
  return (
    <PageContext.Provider value={page}>
      <div class="bar">
        <nav aria-label="Views">
          {views.map((view) => (
            <a href={linkTo(viewAddress(view.id))} aria-current={view.id === id ? 'page' : undefined}>
              {view.title}
            </a>
          ))}
        </nav>
        {id !== 'notes' && <Search view={id} />}
      </div>
      <div class="unreached" role="alert">
        {!isReached && <p class="warning">The server is not answering, so this page may be out of date.</p>}
      </div>
      <Cited.Provider value={cited}>
        <View />
      </Cited.Provider>
      {id !== 'notes' && (
        <p class="note credits">
          {[...new Set(figures.creditsOf(zones))].map((credit) => `${credit}. `)}
          <a href={linkTo(viewAddress('notes'))}>Basis, method and sources</a>
        </p>
      )}
    </PageContext.Provider>
  );
}
