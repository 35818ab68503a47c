// Steps a map through the cell sizes, and marks the size on the curve above it.

function addSlider(map) {
  const { stops, start, value } = map.data.slider;
  const input = element("input", { type: "range", min: 0, max: stops.length - 1, value: start });
  const output = element("output", {});
  const marker = element("div", { className: "marker" });
  const curve = map.figure.closest(".cell-sizes").querySelector(".plot");
  curve.append(marker);
  map.figure.prepend(element("label", { className: "slider" }, "Cell size ", input, output));
  map.details.push({ name: value.name, values: unpackReals(value.values) });

  const select = () => {
    const stop = stops[input.valueAsNumber];
    map.grid = stop;
    map.theme.values = unpackIntegers(stop.thousandths).map((thousandths) => thousandths / 1000);
    output.textContent = input.ariaValueText = stop.label;
    marker.style.left = `${100 * stop.across}%`;
  };
  input.addEventListener("input", () => {
    select();
    map.drawSoon();
  });
  curve.addEventListener("click", (event) => {
    const gaps = stops.map((stop) => Math.abs(stop.across - pointerOn(curve, event, 1)[0]));
    input.value = gaps.indexOf(Math.min(...gaps));
    input.dispatchEvent(new Event("input"));
  });
  // These weights are in double precision, so the breaks must be too.
  map.theme.breaks = map.data.themes[0].breaks;
  select();
}
