/** The look of the page shell, and of the parts in `browser/parts`. */
export const PAGE_STYLES = `
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body {
  margin: 0; background: var(--page); color: var(--text); overflow-wrap: anywhere;
  font: 15px/1.5 system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif;
}
h1, h2, h3, p, ul, dl, dd, figure { margin: 0; padding: 0; }
h1 { font-size: clamp(25px, 4vw, 34px); line-height: 1.2; letter-spacing: -0.02em; }
h2 { font-size: 21px; letter-spacing: -0.01em; }
h3 { font-size: 15px; }
a { color: var(--accent); }
button, input, select { font: inherit; color: inherit; }
button, summary { cursor: pointer; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }

header, main, footer { max-width: 1200px; margin: 0 auto; padding: 0 clamp(14px, 3vw, 28px); }
header { position: relative; padding-block: 28px 12px; }
header .choice { position: absolute; top: 22px; right: clamp(14px, 3vw, 28px); }
section { margin-top: 36px; }
.brand { margin-bottom: 10px; color: var(--accent); font-weight: 700; letter-spacing: 0.02em; }
.lead { max-width: 92ch; margin-top: 2px; color: var(--muted); }
.basis { max-width: 92ch; margin-top: 4px; font-size: 0.9em; color: var(--muted); }
.note { color: var(--muted); font-size: 13px; font-weight: 400; }
.colophon { padding: 28px 0 36px; color: var(--muted); font-size: 13px; }
.generated { padding: 10px 16px; background: var(--warning-fill); color: var(--warning); text-align: center; }
.generated strong { margin-right: 8px; }

.panels { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 14px; margin-top: 14px; }
.panel {
  position: relative; padding: 16px 18px; break-inside: avoid;
  background: var(--panel); border: 1px solid var(--line); border-radius: 12px;
}
.panel figcaption { display: flex; flex-wrap: wrap; gap: 0 8px; align-items: baseline; }
[data-generated='true'] figcaption::after {
  content: 'generated'; position: absolute; top: -8px; right: 14px; padding: 0 7px; border-radius: 5px;
  background: var(--warning-fill); color: var(--warning); font-size: 11px;
}
.chart { margin-top: 8px; }
.pickable svg, .pickable div { cursor: pointer !important; }
.empty { padding: 28px 0; color: var(--muted); text-align: center; }
.swatch { display: inline-block; flex: none; width: 10px; height: 10px; border-radius: 3px; print-color-adjust: exact; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 14px; margin-top: 8px; color: var(--muted); font-size: 13px; }
.legend li { display: flex; gap: 6px; align-items: center; }
.under { display: flex; flex-wrap: wrap; gap: 0 12px; align-items: flex-end; }
.under .legend { flex: 1 1 200px; }
.legend .break { flex-basis: 100%; }
.tools { display: flex; margin: 4px -7px -4px auto; }
.tools button { padding: 4px 7px; background: none; border: 0; border-radius: 6px; color: var(--accent); font-size: 13px; }
.tools button:hover, .tools [aria-expanded='true'] { background: var(--raised); }
.scroll > .button { margin: 8px; }
.citation {
  width: 100%; margin-top: 10px; padding: 8px 10px; background: var(--raised); border: 0; border-radius: 8px;
  color: inherit; font: inherit; font-size: 13px; field-sizing: content;
}

.choice { display: inline-flex; flex-wrap: wrap; gap: 2px; padding: 3px; background: var(--raised); border-radius: 9px; }
.choice button { padding: 4px 11px; background: none; border: 0; border-radius: 7px; color: var(--muted); font-size: 13px; }
.choice [aria-pressed='true'] { background: var(--panel); color: var(--text); box-shadow: 0 1px 2px rgb(0 0 0 / 0.15); }
section > .choice { margin-top: 12px; }

details { margin-top: 10px; }
summary { width: fit-content; padding: 2px 0; color: var(--accent); font-size: 14px; }
.scroll {
  max-height: 420px; margin-top: 8px; overflow: auto;
  background: var(--panel); border: 1px solid var(--line); border-radius: 10px;
}
table { width: 100%; border-spacing: 0; font-size: 13px; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: 6px 12px; text-align: left; }
td { border-top: 1px solid var(--grid); white-space: nowrap; }
th { position: sticky; top: 0; background: var(--raised); vertical-align: top; }
th .note { display: block; font-size: 12px; }
.number { text-align: right; }

.tooltip { max-width: min(330px, 72vw); font-size: 13px; line-height: 1.5; white-space: normal; }
.tooltip li { display: flex; gap: 7px; align-items: baseline; }
.tooltip b { margin-left: auto; padding-left: 10px; white-space: nowrap; font-variant-numeric: tabular-nums; }
.tooltip li .note { font-size: 12px; }

#provenance dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 6px 18px; margin-top: 12px; font-size: 13px; }
#provenance h2 { break-after: avoid; }
#provenance dt { color: var(--muted); }
#provenance ul { list-style: none; }
#provenance li { display: flex; flex-wrap: wrap; gap: 0 12px; justify-content: space-between; break-inside: avoid; }
#provenance code { font-size: 12px; white-space: pre-wrap; }
#provenance .command { user-select: all; }

@media (max-width: 760px) {
  .panels { grid-template-columns: minmax(0, 1fr); }
  .panel { padding: 14px; }
}
@media print {
  header .choice, .tools, details:not([open]) { display: none; }
  .scroll { max-height: none; }
}
`;
