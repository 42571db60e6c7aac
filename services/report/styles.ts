/** The report's own parts: the zone picker, the headline cards and the notes. */
export const REPORT_STYLES = `
.picker {
  position: sticky; top: 0; z-index: 5; display: flex; gap: 8px 12px; align-items: flex-start;
  margin: 0 -4px; padding: 10px 4px; background: var(--page);
}
section, section * { scroll-margin-top: 104px; }
.search { position: relative; flex: none; width: 270px; }
.search input {
  width: 100%; height: 36px; padding: 0 12px;
  background: var(--panel); border: 1px solid var(--line); border-radius: 9px;
}
.search input::placeholder { color: var(--muted); }
.menu {
  position: absolute; top: 42px; width: max(100%, 340px); overflow: hidden;
  background: var(--panel); border: 1px solid var(--line); border-radius: 10px; box-shadow: var(--shadow);
}
.menu ul { max-height: min(340px, 50vh); padding: 4px; overflow-y: auto; }
.menu li { display: flex; gap: 8px; align-items: baseline; padding: 6px 10px; border-radius: 6px; cursor: pointer; }
.menu li::before { content: ''; flex: none; width: 14px; color: var(--accent); }
.menu li[aria-selected='true']::before { content: '✓'; }
.menu li:hover, .menu li.active { background: var(--raised); }
.menu li.active { box-shadow: inset 0 0 0 1px var(--accent); }
.menu li .note { margin-left: auto; white-space: nowrap; }
.menu p { padding: 7px 14px; border-top: 1px solid var(--line); }
.chips { display: flex; flex-wrap: wrap; gap: 6px; min-width: 0; padding: 2px; }
.chips button {
  display: flex; flex: none; gap: 7px; align-items: center; max-width: 260px; height: 32px; padding: 0 11px;
  background: var(--panel); border: 1px solid var(--line); border-radius: 16px; font-size: 14px;
}
.chips button:hover { border-color: var(--muted); }
.chips button::after { content: '×'; color: var(--muted); }
.name { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }

.cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(230px, 1fr)); gap: 14px; margin-top: 6px; }
.card h3 { display: flex; gap: 8px; align-items: center; }
.card h3 .note { flex: none; }
.card .headline { margin-top: 6px; }
.card .headline b { margin-right: 4px; font-size: 34px; line-height: 1.15; letter-spacing: -0.02em; }
.card dl { margin-top: 10px; padding-top: 8px; border-top: 1px solid var(--grid); font-size: 13px; }
.card dl div { display: flex; gap: 0 8px; justify-content: space-between; padding: 1px 0; }
.card dt { color: var(--muted); }
.card dd { font-weight: 600; white-space: nowrap; }
.caveat:not(:empty) { margin-top: 8px; }
.warning { margin-bottom: 10px; padding: 8px 14px; border-radius: 9px; background: var(--warning-fill); color: var(--warning); }
.good { color: var(--good); }
.bad { color: var(--bad); }
.marks { margin-top: 10px; }

#now { margin: 8px 0 30px; }
:is(#now, #month-hours, .by-zone) .panel:only-child { grid-column: 1 / -1; }
.advice { margin-top: 6px; }
.advice b { display: block; font-size: 21px; line-height: 1.3; letter-spacing: -0.01em; }
.advice.warning { margin-bottom: 0; }
.prices { margin-top: 6px; }
.prices strong { white-space: nowrap; }
.ages { margin-top: 8px; white-space: pre-line; }
#month-hours { margin-top: 14px; }
.controls { display: flex; flex-wrap: wrap; gap: 6px; align-items: center; font-size: 14px; }
.controls h3 { margin-right: 6px; }
.controls select, .controls button {
  height: 34px; padding: 0 12px; background: var(--panel); border: 1px solid var(--line); border-radius: 9px;
}
.controls [aria-disabled='true'] { color: var(--line); cursor: default; }

.ranked { max-height: 330px; margin: 8px 0 0; padding: 0; overflow-y: auto; font-size: 13px; font-variant-numeric: tabular-nums; }
.ranked li { display: grid; grid-template-columns: 28px 4fr 3fr 58px 16px; gap: 4px; align-items: center; padding: 3px 0; }
.ranked .selected { font-weight: 600; }
.ranked .bar { display: block; min-width: 2px; height: 12px; border-radius: 3px; background: var(--muted); print-color-adjust: exact; }

footer .panel { font-size: 14px; }
footer .panels { align-items: start; }
footer .panel h3:not(:first-child) { margin-top: 16px; }
.method { padding-left: 18px; }
.method li { margin-top: 6px; }
.files td:first-child { min-width: 170px; white-space: normal; overflow-wrap: anywhere; }

@media (max-width: 760px) {
  .picker { flex-direction: column; align-items: stretch; }
  .search, .menu { width: 100%; }
  .search input { font-size: 16px; }
  .chips { flex-wrap: nowrap; overflow-x: auto; }
  .cards { grid-template-columns: repeat(auto-fit, minmax(160px, 1fr)); gap: 10px; }
  .card .headline b { font-size: 28px; }
  .card dl { font-size: 12px; }
  .advice b { font-size: 19px; }
}
@media print {
  .picker, .controls button { display: none; }
  .ranked { max-height: none; }
}
`;
