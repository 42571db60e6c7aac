import { html } from './page/html.js';
import { renderPage } from './page/page.js';

/** What a browser shows while a new lake's first run is under way. */
export const waitingPage = (): string =>
  renderPage({
    title: 'No data yet',
    subtitle: 'The report appears here by itself when the lake has its first figures.',
    createdAt: new Date(),
    generated: false,
    main: html`<p>
      A first run can take a few minutes, and the server’s log shows how it goes. If none is under way, start
      one, as in <code>gridlake run DE</code>.
    </p>`,
    notes: html``,
  });
