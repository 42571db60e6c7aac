export const FOOTPRINT_STYLES = `
header, main, footer { max-width: 980px; }
.cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 12px; margin-top: 14px; }
.card h2 { font-size: 13px; color: var(--muted); letter-spacing: 0; }
.headline b { font-size: 27px; letter-spacing: -0.02em; }
.summary { margin-top: 14px; font-size: 16px; }
.scroll { max-height: none; margin-top: 12px; }
td:first-child { white-space: normal; min-width: calc(10ch + 24px); }
.total td { font-weight: 700; border-top: 2px solid var(--line); }
.bar { width: 22%; }
.cell-bar { display: block; width: 100%; height: 16px; overflow: visible; }
.columns { display: block; width: 100%; height: 210px; overflow: visible; }
svg rect { fill: var(--series-0); }
svg line { stroke: var(--series-1); stroke-width: 2.5; }
svg text { fill: var(--muted); font-size: 11px; text-anchor: middle; }
section > .panel { margin-top: 12px; }
.points { margin-top: 10px; padding-left: 20px; }
.points li { margin-top: 4px; }
#basis .points { font-size: 13px; color: var(--muted); }
.warning::marker { color: var(--bad); }
@media screen and (max-width: 760px) {
  .bar, .columns .wide { display: none; }
}
@page { margin: 14mm; }
@media print {
  body { background: none; font-size: 11px; }
  header, main, footer { padding-inline: 0; }
  header { padding-top: 0; }
  section { margin-top: 20px; }
  h2 { font-size: 16px; }
  h2, .lead { break-after: avoid; }
  tr, li { break-inside: avoid; }
  .cards { grid-template-columns: none; grid-auto-flow: column; grid-auto-columns: 1fr; }
  .panel { padding: 10px 12px; }
  .panels { grid-template-columns: 1fr 1fr; }
  .headline b { font-size: 20px; }
  .summary { font-size: 12px; }
  .scroll { overflow: visible; border: 0; }
  .columns { height: 150px; }
  table, .note, th .note, #basis .points { font-size: 10px; }
  #provenance dl, #provenance code, .colophon { font-size: 9px; }
  .colophon { padding: 12px 0 0; }
  th { position: static; print-color-adjust: exact; }
  th, td { padding: 3px 6px; }
}
`;
