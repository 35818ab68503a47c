// The samples of a trial, and the weights and means that follow from them. d3-delaunay finds their neighbours.

// Less than this share of a zone is the noise of the arithmetic.
const NO_GROUND = 1e-12;
// The trial's own weights for the unchanged samples must be this near the run's.
const AGREEMENT = 1e-4;

// Between the map and the plane in which an anisotropic distance is the straight one.
class Skew {
  constructor([azimuth, ratio]) {
    Object.assign(this, {
      east: Math.sin((azimuth * Math.PI) / 180),
      north: Math.cos((azimuth * Math.PI) / 180),
      ratio,
    });
  }

  apply(x, y) {
    return [x * this.east + y * this.north, (y * this.east - x * this.north) * this.ratio];
  }

  undo(along, across) {
    return [
      along * this.east - (across / this.ratio) * this.north,
      along * this.north + (across / this.ratio) * this.east,
    ];
  }
}

class TrialModel {
  constructor(data) {
    const [points, supports] = [unpackDoubles(data.points), unpackDoubles(data.supports)];
    const values = unpackDoubles(data.measured?.values ?? "");
    this.data = data;
    this.skew = new Skew(data.anisotropy ?? [90, 1]);
    // If samples weigh by more than their area, an added one has no weight.
    this.hasSupports = supports.length > 0;
    // Rows with one name and place are the samples of a vertical hole, and move as one.
    const holes = new Map();
    const holeOf = data.ids.map((id, at) => {
      const [x, y, support] = [points[2 * at], points[2 * at + 1], supports[at] ?? 1];
      const key = `${x},${y},${id}`;
      if (!holes.has(key)) holes.set(key, { id, x, y, index: holes.size, count: 0, support: 0, sum: 0 });
      const hole = holes.get(key);
      Object.assign(hole, {
        count: hole.count + 1,
        support: hole.support + support,
        sum: hole.sum + support * values[at],
      });
      return hole.index;
    });
    this.originals = [...holes.values()].map(({ id, x, y, count, support, sum }) => ({
      id,
      x,
      y,
      count,
      support: support / count,
      value: sum / support,
      isOn: true,
    }));
    this.run = data.weights.map((packed, zone) => {
      const [pairs, weights] = [unpackDoubles(packed), new Float64Array(holes.size)];
      for (let at = 0; at < pairs.length; at += 2) weights[holeOf[pairs[at]]] += pairs[at + 1];
      return { weights, mean: unpackDoubles(data.measured?.means ?? "")[zone] ?? NaN };
    });
    this.outlines = new Map();
    // For each ground, the cells of the last solution by their places.
    this.known = new Map();
    this.reset();
  }

  reset() {
    this.samples = this.originals.map((sample) => ({ ...sample }));
    this.isGuardSwitched = false;
    this.solve();
  }

  add(x, y) {
    const id = `New ${this.samples.length - this.originals.length + 1}`;
    return this.samples.push({ id, x, y, count: 1, value: NaN, support: this.hasSupports ? NaN : 1, isOn: true }) - 1;
  }

  isAdded(index) {
    return index >= this.originals.length;
  }

  isMoved(index) {
    const [now, before] = [this.samples[index], this.originals[index]];
    return before !== undefined && (now.x !== before.x || now.y !== before.y);
  }

  isTouched(index) {
    return this.isAdded(index) || this.isMoved(index) || !this.samples[index].isOn;
  }

  get isChanged() {
    return this.isGuardSwitched || this.samples.some((_, index) => this.isTouched(index));
  }

  get agreesWithRun() {
    const agrees = (run, zone) =>
      run.weights.every((weight, at) => Math.abs(weight - this.zones[zone].weights[at]) <= AGREEMENT);
    return this.run.every(agrees);
  }

  // Each zone's rings on the map, and its ground in the skewed plane.
  get outline() {
    const zones = this.isGuardSwitched ? this.data.guard.zones : this.data.zones;
    const skewed = (ring) =>
      Array.from({ length: ring.length / 2 }, (_, at) => this.skew.apply(ring[2 * at], ring[2 * at + 1])).flat();
    if (!this.outlines.has(zones)) {
      const unpacked = zones.map((zone) => zone.map(unpackDoubles));
      this.outlines.set(
        zones,
        unpacked.map((rings) => ({ rings, ground: new Ground(rings.map(skewed)) })),
      );
    }
    return this.outlines.get(zones);
  }

  // The cell of each place at which there are samples, with those samples. One that has not changed since the last
  // call for this `scope` keeps its ring and its areas, which is most of them during a drag.
  cellsOf(indices, scope) {
    const places = new Map();
    for (const index of indices) {
      const [x, y] = this.skew.apply(this.samples[index].x, this.samples[index].y);
      const key = `${x},${y}`;
      if (!places.has(key)) places.set(key, { key, x, y, count: 0, samples: [] });
      places.get(key).samples.push(index);
      places.get(key).count += this.samples[index].count;
    }
    const cells = [...places.values()];
    const corners = ({ left, bottom, right, top }) => [left, bottom, right, bottom, right, top, left, top];
    const frame = corners(boxOf(this.outline.map(({ ground }) => corners(ground.box))));
    const points = cells.flatMap(({ x, y }) => [x, y]);
    // Four points too far off to take any ground spare the triangulation the case of samples in one line.
    const all = boxOf([frame, points]);
    const far = 3 * (all.right - all.left + all.top - all.bottom);
    const bystanders = corners({
      left: all.left - far,
      bottom: all.bottom - far,
      right: all.right + far,
      top: all.top + far,
    });
    const delaunay = new d3.Delaunay(Float64Array.from([...points, ...bystanders]));
    const radius = this.data.radius ?? Infinity;
    const known = this.known.get(scope);
    this.known.set(scope, places);
    cells.forEach((cell, index) => {
      const bisector = ({ x, y }) => [
        x - cell.x,
        y - cell.y,
        ((x - cell.x) * (x + cell.x) + (y - cell.y) * (y + cell.y)) / 2,
      ];
      cell.sides = [...delaunay.neighbors(index)]
        .filter((other) => other < cells.length)
        .map((other) => bisector(cells[other]));
      const before = known?.get(cell.key);
      const wasThere = ([a, b]) => before.sides.some((side) => side[0] === a && side[1] === b);
      if (before?.sides.length === cell.sides.length && cell.sides.every(wasThere)) {
        Object.assign(cell, { ring: before.ring, box: before.box, areas: before.areas });
        return;
      }
      cell.ring = cell.sides.reduce(cutRing, frame);
      cell.areas = [];
      const { left, bottom, right, top } = boxOf([cell.ring]);
      cell.box = {
        left: Math.max(left, cell.x - radius),
        bottom: Math.max(bottom, cell.y - radius),
        right: Math.min(right, cell.x + radius),
        top: Math.min(top, cell.y + radius),
      };
    });
    return cells;
  }

  solve() {
    const { samples, data } = this;
    const competing = [...samples.keys()].filter((index) => samples[index].isOn);
    const shared = data.dropsOutsiders ? null : this.cellsOf(competing, this.outline);
    this.zones = this.outline.map(({ rings, ground }, zone) => {
      const isInside = (index) => ground.holds(...this.skew.apply(samples[index].x, samples[index].y));
      const least = NO_GROUND * (ground.box.right - ground.box.left) * (ground.box.top - ground.box.bottom);
      const areas = new Float64Array(samples.length);
      const cells = (shared ?? this.cellsOf(competing.filter(isInside), ground)).filter((cell) => {
        const area = (cell.areas[zone] ??= ground.areaIn(cell, data.radius));
        if (area <= least) return false;
        for (const index of cell.samples) areas[index] = ((area / this.skew.ratio) * samples[index].count) / cell.count;
        return true;
      });
      // What is not known of an added sample spoils only the zones in which it has ground.
      const sizes = areas.map((area, index) => area && area * samples[index].support);
      const total = sizes.reduce((sum, size) => sum + size, 0);
      const weights = sizes.map((size) => (total === 0 ? 0 : size / total));
      const sum = weights.reduce((sum, weight, index) => sum + (weight === 0 ? 0 : weight * samples[index].value), 0);
      return {
        rings,
        cells,
        areas,
        area: areas.reduce((sum, area) => sum + area, 0),
        weights,
        mean: total > 0 ? sum : NaN,
      };
    });
  }
}
