// A map that pans, zooms and names what is under the pointer.

// Narrower on a phone, so that its text is not shrunk.
const MAP_WIDTH = matchMedia("screen and (max-width: 560px)").matches ? 400 : 750;
const DEEPEST_ZOOM = 4096;
// In pixels: how near the pointer must come to a point or a line.
const REACH = 8;
const MOST_IN_TIP = 4;

// Sends "restyle" when its theme or zone changes, "move" when its view does, and "point" when the feature that is
// pointed at does.
class MapView extends EventTarget {
  constructor(figure) {
    super();
    const data = JSON.parse(figure.querySelector("script").textContent);
    const find = (selector) => figure.querySelector(selector);
    Object.assign(this, { figure, data, plot: find(".plot"), canvas: find("canvas"), tip: find(".tip") });
    const names = ["features", "sites", "samples", "boundary", "barriers", "unassigned", "graticule", "zoneLabels"];
    this.layers = Object.fromEntries(names.map((name) => [name, new Layer(data[name])]));
    this.zoneOf = unpackIntegers(data.zoneOf);
    this.themes = data.themes.map((theme) => ({
      ...theme,
      // The values are in single precision, so a value on a break stays on it.
      breaks: theme.breaks.map(Math.fround),
      values: unpackReals(theme.values ?? ""),
    }));
    this.details = [...this.themes];
    this.theme = this.themes[0];
    this.zone = null;
    const [right, top] = data.size;
    const height = Math.round(clamp(((MAP_WIDTH - 56) * top) / right + 64, 340, 680));
    this.view = this.home = View.fitting(MAP_WIDTH, height, { left: 0, bottom: 0, right, top });
    this.plot.style.aspectRatio = `${MAP_WIDTH} / ${height}`;
    find(".highlight").setAttribute("viewBox", `0 0 ${MAP_WIDTH} ${height}`);
    this.addControls();
    this.listen();
  }

  shows(feature) {
    return this.zone === null || this.zoneOf[feature] === this.zone;
  }

  // -1 without a value.
  classOf(value, theme = this.theme) {
    if (Number.isNaN(value)) return -1;
    const above = theme.breaks.findIndex((least) => value < least);
    return above < 0 ? theme.breaks.length : above;
  }

  // Pairs of a colour and its features, in the order of drawing.
  byColour(features, kind) {
    if (!this.theme) return [[kind === POLYGON ? "#dcebf2" : "#3f7fb0", features]];
    const colours = [this.data.missingColour, ...this.theme.colours];
    const zones = this.data.zoneOrder.map(() => colours.map((colour) => [colour, []]));
    for (const feature of features) {
      zones[this.zoneOf[feature]][this.classOf(this.theme.values[feature]) + 1][1].push(feature);
    }
    return this.data.zoneOrder.flatMap((zone) => zones[zone]);
  }

  draw() {
    clearTimeout(this.pending);
    new Painter(this).paint();
    this.drawn = this.view;
    this.canvas.style.transform = "";
    this.figure.querySelector(".legend").replaceChildren(...this.legend());
    this.figure.classList.add("drawn");
  }

  // Stretches the last drawing at once and redraws when the movement rests, so that a large map keeps up.
  moveTo(view) {
    this.view = view;
    this.point([]);
    this.tip.hidden = true;
    if (this.drawn) {
      const { left, top } = this.drawn.box;
      const shift = `${(100 * view.x(left)) / view.width}%, ${(100 * view.y(top)) / view.height}%`;
      this.canvas.style.transform = `translate(${shift}) scale(${view.scale / this.drawn.scale})`;
    }
    this.drawSoon();
    this.dispatchEvent(new Event("move"));
  }

  drawSoon() {
    this.figure.classList.remove("drawn");
    clearTimeout(this.pending);
    this.pending = setTimeout(() => this.draw(), this.data.ids.length > 5000 ? 150 : 0);
  }

  zoom(factor, x = this.view.width / 2, y = this.view.height / 2) {
    const scale = clamp(this.view.scale * factor, this.home.scale / 8, this.home.scale * DEEPEST_ZOOM);
    this.moveTo(this.view.zoomed(scale, x, y));
  }

  fit(box) {
    this.moveTo(box ? View.fitting(this.view.width, this.view.height, box) : this.home);
  }

  // Closes in on a feature, with its neighbours round it.
  visit(feature) {
    const { left, bottom, right, top } = this.layers.features.shapes[feature];
    if (left > right) return;
    const margin = 2 * (Math.max(right - left, top - bottom) || Math.max(...this.data.size) / 50);
    this.fit({ left: left - margin, bottom: bottom - margin, right: right + margin, top: top + margin });
    this.point([feature]);
  }

  restyle() {
    this.draw();
    this.dispatchEvent(new Event("restyle"));
  }

  addControls() {
    const menu = (label, names, choose) => {
      const select = element("select", { name: label }, ...names.map((name) => element("option", {}, name)));
      select.addEventListener("change", () => choose(select.selectedIndex));
      return element("label", {}, `${label} `, select);
    };
    const controls = this.figure.querySelector(".controls");
    const showZone = () => this.fit(this.zone === null ? null : this.layers.boundary.shapes[this.zone]);
    if (this.themes.length > 1) {
      controls.append(menu("Colour by", this.themes.map((theme) => theme.name), (index) => {
        this.theme = this.themes[index];
        this.restyle();
      }));
    }
    if (this.data.zones.length > 1) {
      controls.append(menu(this.data.zoneName, ["All", ...this.data.zones], (index) => {
        this.zone = index === 0 ? null : index - 1;
        showZone();
        this.restyle();
      }));
    }
    controls.append(
      element("span", { className: "hint" }, "Drag to pan. Click, then scroll to zoom."),
      button("+", "Zoom in", () => this.zoom(2)),
      button("−", "Zoom out", () => this.zoom(0.5)),
      button("Show all", "Show all", showZone),
    );
  }

  listen() {
    const { plot, canvas } = this;
    const at = (event) => pointerOn(plot, event, MAP_WIDTH);
    let held = null;
    plot.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      held = at(event);
      plot.setPointerCapture(event.pointerId);
      canvas.focus({ preventScroll: true });
      this.hover(...held);
    });
    plot.addEventListener("lostpointercapture", () => (held = null));
    plot.addEventListener("pointermove", (event) => {
      const [x, y] = at(event);
      if (!held) return this.hover(x, y);
      this.moveTo(this.view.panned(x - held[0], y - held[1]));
      held = [x, y];
    });
    plot.addEventListener("pointerleave", (event) => {
      if (event.pointerType === "touch") return;
      this.point([]);
      this.tip.hidden = true;
    });
    plot.addEventListener("dblclick", (event) => this.zoom(2, ...at(event)));
    // The wheel scrolls the page until the map is clicked.
    plot.addEventListener("wheel", (event) => {
      if (document.activeElement !== canvas && !event.ctrlKey) return;
      event.preventDefault();
      this.zoom(2 ** clamp(-event.deltaY / (event.deltaMode ? 8 : 240), -1, 1), ...at(event));
    }, { passive: false });
    canvas.addEventListener("keydown", (event) => {
      const pan = { ArrowLeft: [80, 0], ArrowRight: [-80, 0], ArrowUp: [0, 80], ArrowDown: [0, -80] }[event.key];
      const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
      if (event.ctrlKey || event.metaKey || !(pan || factor)) return;
      event.preventDefault();
      if (pan) this.moveTo(this.view.panned(...pan));
      else this.zoom(factor);
    });
  }

  // Several features answer where samples coincide or zones overlap.
  hover(x, y) {
    const layer = this.layers.features;
    const [east, north] = this.view.ground(x, y);
    const reach = REACH / this.view.scale;
    const near = layer.within({ left: east - reach, bottom: north - reach, right: east + reach, top: north + reach });
    const distances = near.map((feature) => (this.shows(feature) ? layer.distance(feature, east, north) : Infinity));
    const least = distances.reduce((least, distance) => Math.min(least, distance), reach);
    const found = near.filter((_, index) => distances[index] === least);
    this.point(found);
    showTip(this.tip, this.describe(found), x / this.view.width, y / this.view.height);
  }

  describe(features) {
    const row = (name, text) => element("div", {}, element("span", {}, name), " ", element("span", {}, text));
    const content = features.slice(0, MOST_IN_TIP).flatMap((feature) => [
      element("b", {}, this.data.ids[feature]),
      ...(this.data.zones.length ? [row(this.data.zoneName, this.data.zones[this.zoneOf[feature]])] : []),
      ...this.details.map(({ name, values, isWeight, names }) =>
        row(name, names?.[values[feature]] ??
          (isWeight ? formatPercent(values[feature], 4) : formatNumber(values[feature], 4)))),
    ]);
    if (features.length > MOST_IN_TIP) content.push(element("b", {}, `and ${features.length - MOST_IN_TIP} more`));
    return content;
  }

  // Outlines these features, and rings their samples.
  point(features) {
    const steps = [];
    const pen = {
      moveTo: (x, y) => steps.push(`M${x},${y}`),
      lineTo: (x, y) => steps.push(`L${x},${y}`),
      arc: (x, y, radius) => steps.push(`A${radius},${radius} 0 1 0 ${x + radius},${y + 0.01}`),
    };
    for (const feature of features.slice(0, MOST_IN_TIP)) {
      for (const kind of this.layers.features.kinds) this.layers.features.trace(feature, kind, this.view, pen, 7);
      if (this.layers.sites.shapes.length) this.layers.sites.trace(feature, POINT, this.view, pen, 6);
    }
    this.figure.querySelector(".highlight path").setAttribute("d", steps.join(""));
    this.dispatchEvent(new CustomEvent("point", { detail: features[0] }));
  }

  legend() {
    const { features, samples, boundary, barriers, unassigned } = this.layers;
    const row = (className, colour, label, count = "") => element("li", {},
      element("i", { className, style: `color:${colour}` }), element("span", {}, label), element("small", {}, count));
    const swatch = (layer) => (layer.kinds.has(POLYGON) ? "area" : layer.kinds.has(LINE) ? "line" : "dot");
    const parts = [];
    if (this.theme) {
      const { name, labels, colours, values } = this.theme;
      const counts = new Array(labels.length + 1).fill(0);
      values.forEach((value, feature) => (counts[this.classOf(value) + 1] += this.shows(feature)));
      const count = (index) => (values.length < this.data.total ? "" : formatNumber(counts[index], 9));
      const rows = labels.map((label, index) => row(swatch(features), colours[index], label, count(index + 1))).reverse();
      if (counts[0]) rows.push(row(swatch(features), this.data.missingColour, "No value", count(0)));
      parts.push(element("b", {}, name), element("ul", { className: "classes" }, ...rows));
    }
    const others = [
      samples.vertices && !this.hidesSamples && row(swatch(samples), INK, this.data.sampleName),
      barriers.vertices && row("line", BARRIER_COLOUR, "Barrier"),
      boundary.vertices && row("line", INK, this.zone === null ? "Boundary" : this.data.zones[this.zone]),
      unassigned.vertices && row("hatch", "#a9aeb5", "Unassigned"),
    ];
    parts.push(element("ul", {}, ...others.filter(Boolean)));
    const note = (text) => parts.push(element("p", { className: "note" }, text));
    if (this.hidesSamples) note("Thinned: the samples are too many to mark until you zoom in.");
    if (this.hidesGrid) note("The grid is too fine to draw until you zoom in.");
    return parts;
  }
}
