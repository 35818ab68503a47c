// Draws one view of a map on its canvas.

const BARRIER_COLOUR = "#c2182b";
// More marks than this would hide the colours beneath them.
const MOST_MARKS = 12000;
const MOST_LABELS = 40;
// Browsers slow down on one path of very many shapes.
const SHAPES_PER_PATH = 200;

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

class Painter {
  constructor(map, context = sharpContext(map.canvas, map.view.width, map.view.height)) {
    Object.assign(this, { map, view: map.view, context });
    // The boxes of the names that have been written.
    this.taken = [];
  }

  paint() {
    const { map, view } = this;
    const { boundary, unassigned, graticule, barriers } = map.layers;
    const zones = map.zone === null ? boundary.within(view.box) : [map.zone];
    const features = map.layers.features.within(view.box).filter((feature) => map.shows(feature));
    this.draw(boundary, zones, POLYGON, { fill: "#f7f7f4" });
    const isByZone = map.zone !== null && unassigned.shapes.length === boundary.shapes.length;
    this.draw(unassigned, isByZone ? zones : unassigned.within(view.box), POLYGON, { fill: this.hatch() });
    this.features(features, [POLYGON, LINE]);
    this.draw(graticule, graticule.within(view.box), LINE, { stroke: `${INK}50`, width: 0.5 });
    if (map.zone !== null) this.draw(boundary, boundary.within(view.box), POLYGON, { stroke: `${INK}50`, width: 0.7 });
    this.draw(boundary, zones, POLYGON, { stroke: INK, width: this.lineWidth(boundary, 1.4) });
    const width = this.lineWidth(barriers, 2);
    this.draw(barriers, barriers.within(view.box), LINE, { stroke: "#fff", width: 1.7 * width });
    this.draw(barriers, barriers.within(view.box), LINE, { stroke: BARRIER_COLOUR, width });
    if (map.grid) this.grid(map.grid);
    this.samples();
    this.features(features, [POINT]);
    this.zoneNames(zones);
    this.labels(features);
    this.margins();
  }

  margins() {
    if (this.map.data.coordinateScale !== null) {
      this.coordinates();
      this.scaleBar();
      this.northArrow();
    }
  }

  // Intricate lines are drawn finer, until the view closes in on them.
  lineWidth(layer, widest) {
    return widest * clamp(((1500 * this.view.scale) / this.map.home.scale / layer.vertices) ** 0.3, 0.45, 1);
  }

  // The pixels from one of this many things to the next.
  room(count) {
    return Math.sqrt((this.view.width * this.view.height) / Math.max(count, 1));
  }

  draw(layer, indices, kind, { fill, stroke, width, radius }) {
    if (!layer.kinds.has(kind)) return;
    const context = this.context;
    Object.assign(context, { fillStyle: fill, strokeStyle: stroke, lineWidth: width });
    for (let start = 0; start < indices.length; start += SHAPES_PER_PATH) {
      context.beginPath();
      for (const index of indices.slice(start, start + SHAPES_PER_PATH)) layer.trace(index, kind, this.view, context, radius);
      if (fill) context.fill();
      if (stroke) context.stroke();
    }
  }

  // Draws the shapes of a pixel or two as their boxes, which is quick and leaves no seams. Returns the others.
  specks(indices, colour, least) {
    const { context, view } = this;
    context.fillStyle = colour;
    return indices.filter((index) => {
      const { left, bottom, right, top } = this.map.layers.features.shapes[index];
      const width = Math.max((right - left) * view.scale, least);
      const height = Math.max((top - bottom) * view.scale, least);
      if (width > 3.5 || height > 3.5) return true;
      context.fillRect(view.x((left + right) / 2) - width / 2, view.y((bottom + top) / 2) - height / 2, width, height);
      return false;
    });
  }

  features(visible, kinds) {
    const layer = this.map.layers.features;
    const room = this.room(visible.length);
    for (const kind of kinds.filter((kind) => layer.kinds.has(kind))) {
      for (const [colour, batch] of this.map.byColour(visible, kind)) {
        if (kind === LINE) {
          this.draw(layer, batch, kind, { stroke: colour, width: clamp(room / 16, 0.4, 1.7) });
        } else if (room < 6) {
          this.draw(layer, this.specks(batch, colour, kind === POINT ? 1.8 : 0.7), kind, { fill: colour, radius: 1 });
        } else if (kind === POLYGON) {
          this.draw(layer, batch, kind, { fill: colour, stroke: `${INK}66`, width: clamp(room / 50, 0.25, 0.8) });
        } else {
          const radius = clamp(room / 8, 1.8, 5.5);
          this.draw(layer, batch, kind, { fill: colour, stroke: `${INK}bb`, width: radius / 6, radius });
        }
      }
    }
  }

  samples() {
    const layer = this.map.layers.samples;
    const visible = layer.within(this.view.box);
    this.map.hidesSamples = visible.length > MOST_MARKS;
    if (this.map.hidesSamples) return;
    const radius = clamp(this.room(visible.length) / 22, 0.6, 3.2);
    this.draw(layer, visible, POLYGON, { fill: `${INK}66`, stroke: INK, width: 0.8 });
    this.draw(layer, visible, LINE, { stroke: INK, width: Math.min(2 * radius, 2) });
    this.draw(layer, visible, POINT, { fill: "#fffc", radius: 1.45 * radius });
    this.draw(layer, visible, POINT, { fill: INK, radius });
  }

  zoneNames(zones) {
    const { map, view } = this;
    for (const zone of zones) {
      const at = map.layers.zoneLabels.shapes[zone];
      if (!at?.paths.length) continue;
      const name = shortened(map.data.zones[zone], 26);
      const width = 8 * name.length;
      this.name(name, view.x(at.left) - width / 2, view.y(at.top) + 5, width, 14.5, "italic bold");
    }
  }

  // Names the samples, if few are in view.
  labels(visible) {
    const { map, view } = this;
    const sites = map.layers.sites.shapes.length ? map.layers.sites : map.layers.features;
    if (!sites.kinds.has(POINT) || visible.length > 10 * MOST_LABELS) return;
    const named = new Map(visible.map((feature) => [map.data.ids[feature], sites.shapes[feature]]));
    if (named.size > MOST_LABELS) return;
    for (const [id, site] of named) this.label(id, view.x(site.left), view.y(site.top));
  }

  label(id, x, y) {
    const name = shortened(id, 22);
    const width = 6.4 * name.length;
    const isCut = x + 7 < this.view.width && x + 7 + width > this.view.width;
    this.name(name, isCut ? x - 7 - width : x + 7, y - 5, width, 11.5);
  }

  // Writes it unless it would cover another.
  name(name, x, y, width, size, style) {
    if (this.taken.some((other) => Math.abs(other.y - y) < 13 && x < other.x + other.width && other.x < x + width)) return;
    this.taken.push({ x, y, width });
    this.text(name, x, y, size, INK, "left", style);
  }

  text(text, x, y, size, colour, textAlign, style = "") {
    const font = `${style} ${size}px ${FONT}`;
    Object.assign(this.context, { font, fillStyle: colour, strokeStyle: "#fffd", lineWidth: 3, textAlign });
    this.context.strokeText(text, x, y);
    this.context.fillText(text, x, y);
  }

  rules(segments, strokeStyle, lineWidth) {
    const context = Object.assign(this.context, { strokeStyle, lineWidth });
    context.beginPath();
    for (const [x, y, dx, dy] of segments) {
      context.moveTo(x, y);
      context.lineTo(x + dx, y + dy);
    }
    context.stroke();
  }

  hatch() {
    const tile = element("canvas", { width: 16, height: 16 });
    const context = tile.getContext("2d");
    context.fillStyle = "#f4f4f2";
    context.fillRect(0, 0, 16, 16);
    context.fillStyle = "#a9aeb5";
    context.fillRect(0, 0, 3, 16);
    const pattern = this.context.createPattern(tile, "repeat");
    pattern.setTransform(new DOMMatrix().rotate(45).scale(0.4));
    return pattern;
  }

  // The pixels at which lines every `steps` from `origin` cross the view, and their coordinates, for x and then y.
  crossings(origin, steps) {
    const { view, map } = this;
    const { left, bottom, right, top } = view.box;
    return [[left, right], [bottom, top]].map((ends, axis) => {
      const shift = map.data.origin[axis] - origin[axis];
      return multiples(steps[axis], ...ends.map((end) => end * map.data.step + shift)).map((at) => {
        const lattice = (at - shift) / map.data.step;
        return [axis === 0 ? view.x(lattice) : view.y(lattice), at];
      });
    });
  }

  grid({ origin, size, azimuth }) {
    const { view, map } = this;
    const gaps = size.map((side) => (side / map.data.step) * view.scale);
    map.hidesGrid = Math.min(...gaps) < 2;
    if (map.hidesGrid) return;
    const [east, north] = origin.map((at, axis) => (at - map.data.origin[axis]) / map.data.step);
    const [x, y, reach] = [view.width / 2, view.height / 2, Math.hypot(view.width, view.height) / 2];
    const lines = gaps.flatMap((gap, axis) => {
      const angle = ((azimuth + 90 * axis) * Math.PI) / 180;
      const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
      const middle = (x - view.x(east)) * dx + (y - view.y(north)) * dy;
      const line = (off) => [x + off * dx + reach * dy, y + off * dy - reach * dx, -2 * reach * dy, 2 * reach * dx];
      return multiples(gap, middle - reach, middle + reach).map((at) => line(at - middle));
    });
    this.rules(lines, `${INK}70`, 0.6);
  }

  coordinates() {
    const { context, view } = this;
    const { step, coordinateScale } = this.map.data;
    const spacing = roundStep(((110 * step) / view.scale) * coordinateScale) / coordinateScale;
    const [columns, rows] = this.crossings([0, 0], [spacing, spacing]);
    const label = (at) => formatNumber(at * coordinateScale, 11);
    this.rules([...columns.map(([x]) => [x, 0, 0, 5]), ...rows.map(([y]) => [0, y, 5, 0])], FAINT_INK, 0.8);
    for (const [x, at] of columns.filter(([x]) => x > 40 && x < view.width - 40)) {
      this.text(label(at), x, 16, 10, FAINT_INK, "center");
    }
    context.save();
    context.rotate(-Math.PI / 2);
    for (const [y, at] of rows.filter(([y]) => y > 40 && y < view.height - 40)) {
      this.text(label(at), -y, 16, 10, FAINT_INK, "center");
    }
    context.restore();
  }

  scaleBar() {
    const { context, view } = this;
    const { step, inMetres } = this.map.data;
    const length = roundStep((60 * step) / view.scale);
    const width = (length / step) * view.scale;
    const [unit, per] = !inMetres ? ["units", 1] : length >= 1000 ? ["km", 1000] : ["m", 1];
    const text = `${formatNumber(length / per, 3)} ${unit}`;
    const [x, y] = [26, view.height - 16];
    Object.assign(context, { fillStyle: "#fff", strokeStyle: INK, lineWidth: 0.8 });
    context.fillRect(x, y, width, 5);
    context.strokeRect(x, y, width, 5);
    context.fillStyle = INK;
    context.fillRect(x, y, width / 2, 5);
    this.text(text, x + width + 6, y + 6.5, 11.5, INK, "left");
    this.map.canvas.setAttribute("aria-description", `Scale bar: ${text}`);
  }

  northArrow() {
    const [x, y] = [this.view.width - 15, this.view.height - 32];
    this.text("N", x, y - 4, 11, INK, "center");
    this.context.beginPath();
    this.context.moveTo(x, y);
    for (const [dx, dy] of [[6, 22], [0, 17], [-6, 22]]) this.context.lineTo(x + dx, y + dy);
    this.context.fill();
  }
}
