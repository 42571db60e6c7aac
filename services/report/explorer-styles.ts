/** The report's own parts: its bar, its controls and its views. */
export const EXPLORER_STYLES = `
header, main, footer { max-width: 1320px; }
header { padding-block: 14px 4px; }
header > div:first-child { display: flex; flex-wrap: wrap; gap: 0 10px; align-items: baseline; padding-right: 190px; }
header .choice { top: 12px; }
header .brand { margin: 0; font-size: 20px; }
header h1 { font-size: 20px; font-weight: 600; }
header .lead { font-size: 13px; }
section { margin-top: 28px; scroll-margin-top: 60px; }
section * { scroll-margin-top: 110px; }
section > .panel { margin-block: 12px 6px; }
code { padding: 1px 5px; background: var(--raised); border-radius: 5px; font-size: 0.9em; }
.unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
.name { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.credits { margin-top: 28px; }
.colophon { padding-top: 6px; }
.warning { margin: 10px 0 0; font-size: 14px; }
.cards { margin-top: 12px; }
[aria-busy='true'] .chart { opacity: 0.55; transition: opacity 0.2s 0.3s; }

.bar {
  position: sticky; top: 0; z-index: 5; display: flex; gap: 6px 16px; align-items: center; justify-content: space-between;
  margin: 0 -4px; padding: 8px 4px; background: var(--page); box-shadow: 0 1px 0 var(--line);
}
nav { display: flex; gap: 2px; }
nav a { padding: 7px 14px; border-radius: 9px; color: var(--muted); font-weight: 600; text-decoration: none; white-space: nowrap; }
nav a:hover { background: var(--raised); }
nav a[aria-current] { background: var(--accent); color: var(--panel); }
.unreached { position: fixed; inset: auto 14px 14px; z-index: 6; display: flex; justify-content: center; pointer-events: none; }
.unreached p { box-shadow: var(--shadow); }

.search { position: relative; flex: none; width: 270px; }
.search input { width: 100%; height: 36px; padding: 0 12px; background: var(--panel); border: 1px solid var(--line); border-radius: 9px; }
.search input::placeholder { color: var(--muted); }
.menu {
  position: absolute; top: 42px; right: 0; width: max(100%, 340px); overflow: hidden;
  background: var(--panel); border: 1px solid var(--line); border-radius: 10px; box-shadow: var(--shadow);
}
.menu ul { max-height: min(340px, 50vh); padding: 4px; overflow-y: auto; }
.menu li { display: flex; gap: 8px; align-items: baseline; padding: 6px 10px; border-radius: 6px; cursor: pointer; }
.menu li:hover, .menu [aria-selected='true'] { background: var(--raised); }
.menu [aria-selected='true'] { box-shadow: inset 0 0 0 1px var(--accent); }
.menu li .note { margin-left: auto; white-space: nowrap; }
.menu p { padding: 7px 14px; border-top: 1px solid var(--line); }

.heading { display: flex; flex-wrap: wrap; gap: 8px 20px; align-items: center; justify-content: space-between; }
main > .heading, #zone, #load { margin-top: 16px; }
.controls { display: flex; flex-wrap: wrap; gap: 8px; align-items: center; font-size: 14px; }
:is(section, figure) > .controls { margin-top: 10px; }
.controls label { display: flex; gap: 6px; align-items: center; color: var(--muted); white-space: nowrap; }
.button, .controls select, .controls [type='date'] {
  min-height: 34px; padding: 0 11px; background: var(--panel); border: 1px solid var(--line); border-radius: 9px; color: var(--text);
}
.button:hover, .chips button:hover { border-color: var(--muted); }
[aria-disabled='true'] { opacity: 0.4; cursor: default; }
.choice { max-width: 100%; }
.slider { display: flex; flex: 1 1 200px; gap: 6px; align-items: center; }
.slider input { flex: 1; min-width: 0; accent-color: var(--accent); }
.controls > .controls:has(.slider), #map .controls > .controls { flex: 1 1 auto; }
.chips { display: flex; flex-wrap: wrap; gap: 6px; min-width: 0; }
.chips button {
  display: flex; gap: 7px; align-items: center; max-width: 260px; height: 32px; padding: 0 11px;
  background: var(--panel); border: 1px solid var(--line); border-radius: 16px; font-size: 14px;
}
.chips button::after, .remove::after { content: '×'; color: var(--muted); }
.remove { position: absolute; top: 10px; right: 8px; width: 32px; height: 32px; background: none; border: 0; font-size: 18px; }
.panel:has(> .remove) > :first-child { padding-right: 24px; }

.chart { overflow: hidden; }
.pickable { touch-action: pan-y pinch-zoom; }
.dragged { position: absolute; top: 0; bottom: 0; background: var(--accent); opacity: 0.18; }
.tall { max-height: 352px; overflow-y: auto; }

.now { display: flex; flex-direction: column; }
#map { display: grid; grid-template-columns: minmax(0, 1fr) 340px; gap: 14px; margin-top: 14px; }
#map > .panel { margin: 0; }
#map .chart { border-radius: 8px; }
.zones ol { position: absolute; inset: 8px 4px 8px 8px; margin: 0; padding: 0; overflow-y: auto; list-style: none; }
.zones { min-height: 120px; }
.zones li { display: flex; font-size: 14px; }
.zones a { display: flex; flex: 1; gap: 8px; align-items: center; min-width: 0; padding: 6px 8px; border-radius: 7px; color: inherit; text-decoration: none; }
.zones :is(a, button):hover { background: var(--raised); }
.zones :focus-visible { outline-offset: -2px; }
.zones .note { flex: none; font-size: 12px; }
.zones b { margin-left: auto; font-variant-numeric: tabular-nums; white-space: nowrap; }
.zones button { flex: none; width: 32px; background: none; border: 0; border-radius: 7px; color: var(--muted); }
.zones button::after { content: '☆'; }
.zones [aria-pressed='true']::after { content: '★'; color: var(--accent); }
.skip { position: absolute; z-index: 1; }
.skip:not(:focus) { clip-path: inset(50%); }
#mine { margin-top: 20px; outline: 0; }
#mine .cards:has(figure) { grid-template-columns: repeat(auto-fit, minmax(min(100%, 440px), 1fr)); }
.present { display: flex; gap: 10px; align-items: center; }
.present .swatch { width: 8px; height: 32px; margin-top: 6px; border-radius: 4px; }
.usual, .prices, .advice, .summary { margin-top: 4px; font-size: 14px; }
.advice { margin-block: 10px; padding: 9px 12px; background: color-mix(in srgb, var(--good) 10%, transparent); border-radius: 9px; }
.advice b { display: block; font-size: 18px; letter-spacing: -0.01em; }
.prices strong { white-space: nowrap; }
.ages { margin-top: 8px; font-size: 12px; }

.drop {
  position: relative; display: grid; gap: 4px; margin-block: 12px; padding: 64px 18px; text-align: center; cursor: pointer;
  background: var(--panel); border: 2px dashed var(--line); border-radius: 12px;
}
.drop.filled { padding-block: 12px; }
.drop:is(.over, :hover, :focus-within) { border-color: var(--accent); }
.candidates { display: flex; flex-wrap: wrap; gap: 8px; margin-top: 12px; }
.answers { margin-top: 10px; }
.candidates .button { display: grid; padding-block: 8px; text-align: left; }

@media (max-width: 900px) {
  #map { grid-template-columns: minmax(0, 1fr); }
  #map .zones { padding: 8px; min-height: 0; }
  .zones ol { position: static; max-height: 400px; }
}
@media (max-width: 760px) {
  header { padding-block: 12px 4px; }
  header .choice { top: 10px; }
  header h1, header .lead, #mine h2 { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
  .generated { padding: 5px 10px; font-size: 12px; }
  /* The search scrolls away, and the views stay in reach. */
  .bar { display: contents; }
  nav { position: sticky; top: 0; z-index: 5; justify-content: space-between; margin: 0 -4px; padding: 8px 4px; background: var(--page); }
  nav a { flex: auto; padding: 7px 4px; text-align: center; font-size: 14px; }
  .search, .menu { width: 100%; }
  .search { z-index: 4; }
  .search input { font-size: 16px; }
  #mine { order: -1; margin-top: 10px; }
  .controls [type='date'] { width: 128px; padding: 0 6px; font-size: 13px; }
  .choice button { padding-inline: 9px; }
}
@media print {
  .bar, .remove { display: none; }
  .tall { max-height: none; }
}
`;
