import { counted } from '../../base/words.js';
import type { ProvenanceRecord } from '../../lake/provenance-record.js';
import { type Html, html } from './html.js';

/** A longer list is folded, and printed only if it is opened. */
const INPUTS_SHOWN = 30;

function inputsOf({ inputs }: ProvenanceRecord): Html {
  // prettier-ignore
  const list = html`<ul>${inputs.map(({ name, sha256 }) => html`<li>${name} <code>${sha256 ?? 'no hash'}</code></li>`)}</ul>`;
  if (inputs.length <= INPUTS_SHOWN) return list;
  return html`${counted(inputs.length, 'file')}, which this page lists on screen.
    <details>
      <summary>Names and hashes</summary>
      ${list}
    </details>`;
}

const lakeOf = ({ id, version, bases }: ProvenanceRecord['lakes'][number]): Html =>
  html`<dt>Lake</dt>
    <dd>Version ${version}${id !== null && html` of <code>${id}</code>`}</dd>
    ${bases.map(
      ({ zones, basis, credit }) =>
        html`<dt>Basis</dt>
          <dd>${zones.join(', ')}: ${basis}.<br />Credit: ${credit}.</dd>`,
    )}`;

/** The record's notes and warnings are left to the page, which has them nearer to its figures. */
export const provenanceSection = (record: ProvenanceRecord): Html =>
  html`<section id="provenance">
    <h2>Provenance</h2>
    <dl>
      ${record.lakes.map(lakeOf)}
      ${record.credits.map(
        (credit) =>
          html`<dt>Credit</dt>
            <dd>${credit}</dd>`,
      )}
      ${
        record.inputs.length > 0 &&
        html`<dt>Inputs, SHA-256</dt>
          <dd>${inputsOf(record)}</dd>`
      }
      <dt>To repeat</dt>
      <dd><code class="command">${record.command}</code></dd>
      <dt>Made by</dt>
      <dd>gridlake ${record.gridlake}</dd>
    </dl>
  </section>`;
