export const STYLE = `
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; background: #f4f5f7; color: #1c2430; font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
main { max-width: 1500px; margin: 0 auto; padding: 14px 20px 32px; }
h1 { margin: 0; font-size: 24px; }
h2 { margin: 0 0 6px; font-size: 16px; }
h3 { margin: 14px 0 4px; font-size: 12px; letter-spacing: .05em; text-transform: uppercase; color: #525c6b; }
p, ul { margin: 4px 0; }
ul { padding-left: 18px; }
summary { cursor: pointer; margin-top: 8px; }
.lead, .hint { color: #525c6b; }
.hint { font-size: 13px; }
.banner { margin: 8px 0; padding: 8px 12px; border-left: 6px solid #a34700; background: #fff0d6; }
.card { min-width: 0; margin-top: 12px; padding: 12px 14px; border: 1px solid #d9dde3; border-radius: 8px; background: #fff; }
.explorer { display: grid; grid-template-columns: minmax(0, 1fr) 340px; column-gap: 12px; }
.bar { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 12px; }
.bar h2 { margin: 0 auto 0 0; }
label { font-size: 13px; color: #525c6b; white-space: nowrap; }
button, select, input { font: inherit; font-size: 14px; color: #1c2430; }
button, select, input[type=number] { padding: 4px 8px; border: 1px solid #aab2bd; border-radius: 5px; background: #fff; }
select { max-width: 130px; }
input[type=number] { width: 96px; }
button { cursor: pointer; }
button:disabled { opacity: .5; cursor: default; }
button[aria-pressed=true] { border-color: #14508c; background: #14508c; color: #fff; }
.tabs { display: flex; flex-wrap: wrap; gap: 4px; margin-right: auto; }
#frame { overflow-x: auto; overflow-y: hidden; }
#figure { height: clamp(400px, 100vh - 390px, 720px); }
#details { grid-row: span 2; contain: size; overflow-y: auto; font-size: 14px; }
#details button { margin: 0 4px 4px 0; }
#details td:last-child { text-align: right; white-space: nowrap; }
#details td { white-space: normal; padding: 2px 4px; }
#details canvas { display: block; max-width: 100%; }
#details summary { margin-top: 2px; }
#active > li:has(details) { margin-left: -16px; list-style: none; }
#parallel { display: block; height: 210px; cursor: crosshair; }
th button, td button { padding: 0; border: 0; background: none; font: inherit; color: #14508c; }
tr[aria-current=true] { background: #fff0d6; }
.difference { color: #525c6b; font-size: 12px; }
#special ul { columns: 420px; column-gap: 32px; }
#special li { break-inside: avoid; }
#pinned table { width: auto; }
.scroll { max-height: 440px; overflow: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 14px 4px 0; border-bottom: 1px solid #eceef1; text-align: left; white-space: nowrap; }
th { position: sticky; top: 0; background: #fff; font-size: 13px; }
.facts { display: grid; grid-template-columns: repeat(auto-fill, minmax(135px, 1fr)); gap: 8px 14px; margin: 8px 0; }
dt { font-size: 12px; color: #525c6b; }
dd { margin: 0; font-weight: 600; }
@media (max-width: 860px) {
  main { padding: 10px 8px 24px; }
  .card { padding: 10px 8px; }
  .explorer { grid-template-columns: minmax(0, 1fr); }
  #figure { height: 420px; }
  #details { grid-row: auto; contain: none; }
  .tabs { width: 100%; }
  #controls { gap: 6px 8px; }
  #controls select { max-width: 96px; }
  button, select { min-height: 36px; }
  td button { min-height: 24px; }
}
`;
