import { html, Html } from './html.js';
import { inline, type PageScript, scriptsOf } from './scripts.js';
import { PAGE_STYLES } from './styles.js';
import { THEME_STYLES } from './themes.js';

export interface Page {
  title: string;
  subtitle: string;
  /** What stands under the subtitle. */
  intro?: Html;
  createdAt: Date;
  /** Marks the whole page as drawn from the generated sample. */
  generated: boolean;
  /** It calls `startPage()`, which returns `data`, and draws into `<main>`. */
  script?: PageScript;
  data?: unknown;
  /** Of a page with no script. */
  main?: Html;
  /** What stands below the charts, such as the method and the sources. */
  notes: Html;
  styles?: string;
  /** It comes from `gridlake serve`, and asks that server whether there is a newer one. */
  isServed?: boolean;
}

const GENERATED_BANNER = html`<p class="generated" role="note">
  <strong>Generated sample</strong>
  <span>Every zone, plant and figure on this page is fictional. None describes a real grid.</span>
</p>`;

const raw = (tag: 'script' | 'style', code: string, attributes = ''): Html =>
  new Html(`<${tag}${attributes}>${code}</${tag}>`);

/** One file that works offline. Its policy lets it run its own scripts alone, and load nothing from elsewhere. */
export function renderPage(page: Page): string {
  const scripts = page.script ? scriptsOf(page.isServed ? [page.script, 'refresh'] : [page.script]) : [];
  const styles = inline(THEME_STYLES + PAGE_STYLES + (page.styles ?? ''));
  const policy =
    `default-src 'none'; script-src ${scripts.map(({ hash }) => hash).join(' ') || "'none'"}; style-src ${styles.hash}; ` +
    `img-src data:; base-uri 'none'; form-action 'none'${page.isServed ? "; connect-src 'self'" : ''}`;
  const data = JSON.stringify(page.data ?? null).replaceAll('<', '\\u003c');
  const created = page.createdAt.toISOString();

  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${policy}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${page.title}${page.generated && ' (generated sample)'}</title>
        <link rel="icon" href="data:," />
        ${raw('style', styles.code)}
      </head>
      <body data-generated="${String(page.generated)}">
        ${page.generated && GENERATED_BANNER}
        <header>
          <div>
            <p class="brand">gridlake</p>
            <h1>${page.title}</h1>
            <p class="lead">${page.subtitle}</p>
            ${page.intro ?? ''}
          </div>
        </header>
        <main>
          ${page.main ?? html`<noscript>The charts need JavaScript. They need no network.</noscript>`}
        </main>
        <footer>
          ${page.notes}
          <p class="colophon">
            Made by gridlake on
            <time datetime="${created}">${created.slice(0, 16).replace('T', ' at ')} UTC</time>.
            ${scripts.length > 0 && 'Charts by Apache ECharts (Apache License 2.0).'}
          </p>
        </footer>
        ${scripts.length > 0 && raw('script', data, ' type="application/json" id="data"')}
        ${scripts.map(({ code }) => raw('script', code))}
      </body>
    </html> `.markup;
}
