/** The report's cards and notes. */
export const REPORT_STYLES = `
.cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(230px, 1fr)); gap: 14px; margin-top: 6px; }
.card h3 { display: flex; gap: 8px; align-items: center; }
.card h3 .note { flex: none; }
.headline { margin-top: 6px; }
.headline b { margin-right: 4px; font-size: 34px; line-height: 1.15; letter-spacing: -0.02em; }
.card dl { margin-top: 10px; padding-top: 8px; border-top: 1px solid var(--grid); font-size: 13px; }
.card dl div { display: flex; gap: 0 8px; justify-content: space-between; padding: 1px 0; }
.card dt { color: var(--muted); }
.card dd { font-weight: 600; white-space: nowrap; }
.caveat { margin-top: 8px; }
.caveat:empty { display: none; }
.warning { margin-bottom: 10px; padding: 8px 14px; border-radius: 9px; background: var(--warning-fill); color: var(--warning); }
.good { color: var(--good); }
.bad { color: var(--bad); }
.marks { margin-top: 10px; }

footer .panel { font-size: 14px; }
footer .panels { align-items: start; }
footer .panel h3:not(:first-child) { margin-top: 16px; }
.method { padding-left: 18px; }
.method li { margin-top: 6px; }
.files td:first-child { min-width: 170px; white-space: normal; overflow-wrap: anywhere; }

@media (max-width: 760px) {
  .cards { grid-template-columns: repeat(auto-fit, minmax(160px, 1fr)); gap: 10px; }
  .headline b { font-size: 28px; }
  .card dl { font-size: 12px; }
}
`;
