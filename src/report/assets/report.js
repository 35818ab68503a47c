// Brings the maps to life. The first are drawn at once, and the rest as they near the screen or the printer.

const DRAWN_AT_ONCE = 2;
const waiting = new Map();

function reveal(figure) {
  waiting.get(figure)?.restyle();
  waiting.delete(figure);
}

const watcher = new IntersectionObserver(
  (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => reveal(entry.target)),
  { rootMargin: "800px" },
);

document.documentElement.classList.add("scripted");
document.querySelectorAll("figure.map").forEach((figure, index) => {
  const map = new MapView(figure);
  const weights = figure.closest(".map-view")?.querySelector(".weights");
  if (weights) offerWeights(weights, new WeightsChart(weights, map));
  offerMap(map);
  if (map.data.trial) offerTrial(map);
  if (map.data.slider) addSlider(map);
  waiting.set(figure, map);
  if (index < DRAWN_AT_ONCE) reveal(figure);
  else watcher.observe(figure);
});
document.querySelectorAll("figure:has(.chart)").forEach(offerChart);
document.querySelectorAll(".table:not([data-repeats])").forEach(offerTable);
window.addEventListener("beforeprint", () => [...waiting.keys()].forEach(reveal));

// A phone shows no scroll bar, and a table that is cut between two columns looks whole.
const overflows = new ResizeObserver((entries) => {
  for (const { target } of entries) target.classList.toggle("cut", target.scrollWidth > target.clientWidth + 8);
});
document.querySelectorAll(".scroll").forEach((part) => overflows.observe(part));
