// Puts the views together.

views.push(new MapView(document.getElementById("map")));
views.push(new ChosenView(document.getElementById("chosen"), views[0].large));
if (plan.chart && lights.length) views.push(new ChartView(document.getElementById("wavelengths")));
if (blocks.length) views.push(new SpectrumView(document.getElementById("spectrum")));
if (document.getElementById("shelves")) views.push(new ShelvesView(document.getElementById("shelves")));
for (const section of document.querySelectorAll("section.table")) {
  views.push(new TableView(section, tableOf(section.dataset.table)));
}
if (paths.length) findPaths(document.querySelector(".finder"), views.find(view => view.kinds?.[0] === "path"));

document.onkeydown = ({ key, target }) => {
  const clearsSearch = target.type === "search" && target.value;
  if (key === "Escape" && !clearsSearch) choose(null);
};

// Browsers differ in which of these signals they give, and some give both.
let printing = false;
function setPrinting(on) {
  if (on !== printing) views.forEach(view => view.print?.(on));
  printing = on;
}
const onPaper = matchMedia("print");
onPaper.onchange = () => setPrinting(onPaper.matches);
onbeforeprint = () => setPrinting(true);
onafterprint = () => setPrinting(onPaper.matches);
setPrinting(onPaper.matches);
