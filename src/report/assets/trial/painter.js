// Draws a trial over its map, coloured by how each weight has changed.

const TRIAL_COLOUR = "#c2410c";
const CHANGES = [
  { label: "Lost over half its weight", colour: "#dd7f3e" },
  { label: "Lost weight", colour: "#f8d9b4" },
  { label: "Within 1% of the run", colour: "#f1f0ea" },
  { label: "Gained weight", colour: "#bcdcea" },
  { label: "More than doubled", colour: "#5498c6" },
  { label: "Added", colour: "#9ad3a4" },
];

// The polygons as they were last drawn, by the trial's own canvas. A drag then draws only the few that change.
const underlays = new WeakMap();

class TrialPainter extends Painter {
  constructor(map, canvas, model, chosen) {
    // It is never printed, and pixels that the screen cannot show would slow each frame.
    const density = (map.plot.clientWidth * Math.min(window.devicePixelRatio, 2)) / map.view.width;
    super(map, sharpContext(canvas, map.view.width, map.view.height, density));
    Object.assign(this, { model, chosen, density });
  }

  paint() {
    const { map, model, context } = this;
    const zones = map.zone === null ? map.data.zoneOrder.filter((zone) => model.zones[zone]) : [map.zone];
    const outlines = zones.map((zone) => this.path(model.zones[zone].rings));
    context.drawImage(this.underlay(zones, outlines), 0, 0, this.view.width, this.view.height);
    if (model.isGuardSwitched) {
      context.setLineDash([5, 4]);
      this.draw(map.layers.boundary, zones, POLYGON, { stroke: FAINT_INK, width: 1 });
      context.setLineDash([]);
    }
    Object.assign(context, { strokeStyle: INK, lineWidth: this.lineWidth(map.layers.boundary, 1.4) });
    outlines.forEach((outline) => context.stroke(outline));
    this.marks(zones);
    this.margins();
    this.text("TRIAL", this.view.width - 12, 42, 18, TRIAL_COLOUR, "right", "bold");
  }

  path(rings, onMap = (x, y) => [x, y]) {
    const path = new Path2D();
    for (const ring of rings) {
      let [lastX, lastY] = [Infinity, Infinity];
      for (let at = 0; at <= ring.length; at += 2) {
        const place = onMap(ring[at % ring.length], ring[(at + 1) % ring.length]);
        const [x, y] = [this.view.x(place[0]), this.view.y(place[1])];
        // An intricate boundary has many vertices to a pixel.
        if (at < ring.length && Math.abs(x - lastX) + Math.abs(y - lastY) < 0.6) continue;
        path[at ? "lineTo" : "moveTo"](x, y);
        [lastX, lastY] = [x, y];
      }
    }
    return path;
  }

  changeOf(zone, index) {
    if (this.model.isAdded(index)) return 5;
    const ratio = this.model.zones[zone].weights[index] / this.model.run[zone].weights[index];
    return Number.isNaN(ratio) ? 2 : [0.5, 0.99, 1.01, 2].filter((least) => ratio > least).length;
  }

  underlay(zones, outlines) {
    const { model, view, density } = this;
    const scene = JSON.stringify([view.box, view.width, view.height, density, zones, model.isGuardSwitched]);
    const drawn = zones.map(
      (zone) => new Map(model.zones[zone].cells.map((cell) => [cell.ring, this.changeOf(zone, cell.samples[0])])),
    );
    const before = underlays.get(this.context.canvas);
    const isKept = before?.scene === scene;
    const context = isKept ? before.context : sharpContext(element("canvas"), view.width, view.height, density);
    underlays.set(this.context.canvas, { scene, drawn, context });
    const differing = (these, those) => [...these.keys()].filter((ring) => those.get(ring) !== these.get(ring));
    const changed = (now, at) => [...differing(now, before.drawn[at]), ...differing(before.drawn[at], now)];
    const whole = { left: 0, bottom: 0, right: view.width, top: view.height };
    const stale = isKept ? boxOf(drawn.flatMap(changed).map((ring) => this.extentOf(ring))) : whole;
    if (!boxesMeet(stale, whole)) return context.canvas;

    // Whole pixels leave no seam.
    const transform = context.getTransform();
    const [left, right] = [stale.left, stale.right].map((x) => Math.round(clamp(x, 0, view.width) * transform.a));
    const [low, high] = [stale.bottom, stale.top].map((y) => Math.round(clamp(y, 0, view.height) * transform.d));
    context.save();
    context.resetTransform();
    context.beginPath();
    context.rect(left, low, right - left, high - low);
    context.clip();
    context.clearRect(left, low, right - left, high - low);
    context.setTransform(transform);
    const isStale = (cell) => boxesMeet(stale, boxOf([this.extentOf(cell.ring)]));
    zones.forEach((zone, at) => this.zone(context, zone, outlines[at], isStale));
    context.restore();
    return context.canvas;
  }

  // Two corners of the box that a ring's drawing may touch.
  extentOf(ring) {
    const { view, model } = this;
    const shown = [];
    for (let at = 0; at < ring.length; at += 2) {
      const place = model.skew.undo(ring[at], ring[at + 1]);
      shown.push(view.x(place[0]), view.y(place[1]));
    }
    const { left, bottom, right, top } = boxOf([shown]);
    return [left - 3, bottom - 3, right + 3, top + 3];
  }

  zone(context, zone, outline, isStale) {
    const { model } = this;
    const { cells } = model.zones[zone];
    const stale = cells.filter(isStale);
    const onMap = (x, y) => model.skew.undo(x, y);
    context.save();
    if (model.data.radius !== null || !cells.length) Object.assign(context, { fillStyle: this.hatch() }).fill(outline);
    context.clip(outline);
    Object.assign(context, { strokeStyle: `${INK}66`, lineWidth: clamp(this.room(cells.length) / 50, 0.4, 0.8) });
    CHANGES.forEach(({ colour }, change) => {
      const rings = stale
        .filter((cell) => this.changeOf(zone, cell.samples[0]) === change)
        .map((cell) => this.reached(cell));
      context.fillStyle = colour;
      for (let start = 0; start < rings.length; start += SHAPES_PER_PATH) {
        const path = this.path(rings.slice(start, start + SHAPES_PER_PATH), onMap);
        context.fill(path);
        context.stroke(path);
      }
    });
    context.restore();
  }

  // The cell as far as its sample reaches, near enough for drawing.
  reached(cell) {
    const { radius } = this.model.data;
    const isBeyond = (x, at) => at % 2 === 0 && Math.hypot(x - cell.x, cell.ring[at + 1] - cell.y) > radius;
    if (radius === null || !cell.ring.some(isBeyond)) return cell.ring;
    const circle = [];
    for (let turn = 0; turn < 6.28; turn += Math.PI / 20)
      circle.push(cell.x + radius * Math.cos(turn), cell.y + radius * Math.sin(turn));
    return cell.sides.reduce(cutRing, circle);
  }

  marks(zones) {
    const { context, model, view } = this;
    const placed = model.samples.map((sample, index) => ({
      ...sample,
      index,
      x: view.x(sample.x),
      y: view.y(sample.y),
    }));
    const visible = placed.filter(({ x, y }) => x >= 0 && x <= view.width && y >= 0 && y <= view.height);
    const dots = (marks, radius) => {
      context.beginPath();
      for (const { x, y } of marks) {
        context.moveTo(x + radius, y);
        context.arc(x, y, radius, 0, 2 * Math.PI);
      }
    };
    const way = ({ index, x, y }) => [x, y, view.x(model.originals[index].x) - x, view.y(model.originals[index].y) - y];
    this.rules(placed.filter(({ index }) => model.isMoved(index)).map(way), TRIAL_COLOUR, 1);
    const radius = clamp(this.room(visible.length) / 16, 1.2, 4.5);
    const [touched, others] = [true, false].map((is) => visible.filter(({ index }) => model.isTouched(index) === is));
    context.fillStyle = INK;
    // Squares are far quicker to draw, and look the same at this size.
    if (radius < 2) others.forEach(({ x, y }) => context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius));
    dots(radius < 2 ? [] : others, radius);
    context.fill();
    context.fillStyle = TRIAL_COLOUR;
    dots(
      touched.filter((mark) => mark.isOn),
      4.5,
    );
    context.fill();
    const crosses = touched
      .filter((mark) => !mark.isOn)
      .flatMap(({ x, y }) => [
        [x - 4, y - 4, 8, 8],
        [x - 4, y + 4, 8, -8],
      ]);
    this.rules(crosses, TRIAL_COLOUR, 2);
    const chosen = visible.filter(({ index }) => index === this.chosen);
    dots(chosen, 9);
    Object.assign(context, { strokeStyle: "#e0218a", lineWidth: 2.2 }).stroke();
    for (const { id, x, y } of chosen) this.label(id, x + 4, y - 4);
    this.zoneNames(zones);
    const named = visible.length > MOST_LABELS ? touched.slice(0, MOST_LABELS) : visible;
    for (const { id, x, y } of named.filter(({ index }) => index !== this.chosen)) this.label(id, x, y);
  }
}
