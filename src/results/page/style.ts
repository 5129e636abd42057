export const STYLE = `
body { margin: 0 auto; max-width: 1120px; padding: 8px 24px 48px; font: 15px/1.45 system-ui, sans-serif; color: #1c2430; background: #f4f5f7; }
header { display: flex; flex-wrap: wrap; gap: 8px 20px; align-items: baseline; }
h1 { font-size: 22px; } h2 { margin: 0 0 8px; font-size: 19px; } h3 { margin: 20px 0 6px; font-size: 15px; }
a { color: #1d5fb8; }
section { margin-bottom: 20px; padding: 18px 22px; background: #fff; border: 1px solid #dde1e7; border-radius: 8px; overflow-wrap: anywhere; }
select { max-width: 100%; margin-bottom: 8px; padding: 4px; font: inherit; }
.quiet { margin: 4px 0; color: #5c6675; font-size: 13px; }
.banner { margin: 8px 0; padding: 8px 12px; border-radius: 6px; font-weight: 600; background: #e9edf3; }
.banner.good { background: #def3e4; color: #14592b; } .banner.bad { background: #fde3e1; color: #9c1c14; } .banner.unsure { background: #fdf1d0; color: #6f5200; }
.pair { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0 24px; }
.chart { position: relative; flex: 1 1 400px; min-width: 0; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 2px 9px; text-align: right; white-space: nowrap; border-bottom: 1px solid #eceef2; }
th:first-child, td:first-child, .facts td { text-align: left; }
.facts td { white-space: normal; border: 0; padding-left: 0; } .facts td:first-child { width: 84px; color: #5c6675; white-space: nowrap; }
.matrix { font-size: 11px; } .matrix th:not(:first-child) { padding: 4px 0; writing-mode: vertical-rl; rotate: 180deg; text-align: left; font-weight: 400; }
.matrix td { padding: 0 6px 0 0; } .matrix td:not(:first-child) { min-width: 14px; padding: 0; text-align: center; border: 1px solid #fff; background: #f4f5f7; }
.matrix td.tried { background: #a9d8b6; } .matrix td.failed { background: #c8281e; color: #fff; }
.finding { margin: 10px 0; padding: 8px 14px; border-left: 4px solid #c8281e; background: #fafafb; } .finding.fixed { border-color: #2c8a4b; }
.finding .facts { flex: 1 1 300px; }
.finding h4 { margin: 0 0 4px; }
pre { margin: 6px 0; font-size: 12.5px; overflow-x: auto; } mark { background: #c8281e; color: #fff; }
.flames { position: relative; }
.flames div { position: absolute; box-sizing: border-box; height: 20px; text-indent: 4px; overflow: hidden; white-space: nowrap; font-size: 12px; line-height: 19px; border: 1px solid #fff; }
`;
