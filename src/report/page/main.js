// Builds the page that the data call for, then draws its figures.

const PAGES = { run: RunPage, comparison: RunPage, sweep: SweepPage, risk: RiskPage, trace: TracePage };

const reportData = JSON.parse(document.getElementById("data").textContent);
const content = new PAGES[reportData.kind](reportData).build();
const footer = element("footer", `Written by Redline ${reportData.version}. Charts by Chart.js.`);
document.querySelector("main").replaceWith(element("main", content, footer));

for (const draw of drawings) draw();
addEventListener("resize", () => pageWidth.set(innerWidth));
