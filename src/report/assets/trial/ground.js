// The area of a zone that lies in a convex polygon. A ring is x, y, x, y, anticlockwise round ground.
//
// Cutting a concave ring by half-planes (Sutherland and Hodgman's method) leaves seams of no area, so signed areas
// come out right with no general overlay. The map hides the seams by clipping whole polygons instead.

// A zone is halved until its parts have about this many coordinates.
const LEAF_SIZE = 96;
const DEEPEST_PART = 16;

// The part of a ring where a x + b y <= c.
function cutRing(ring, [a, b, c]) {
  const kept = [];
  let x0 = ring[ring.length - 2];
  let y0 = ring[ring.length - 1];
  let over0 = a * x0 + b * y0 - c;
  for (let at = 0; at < ring.length; at += 2) {
    const x1 = ring[at];
    const y1 = ring[at + 1];
    const over1 = a * x1 + b * y1 - c;
    if (over0 > 0 !== over1 > 0) {
      const along = over0 / (over0 - over1);
      kept.push(x0 + along * (x1 - x0), y0 + along * (y1 - y0));
    }
    if (over1 <= 0) kept.push(x1, y1);
    x0 = x1;
    y0 = y1;
    over0 = over1;
  }
  return kept;
}

function boxOf(rings) {
  const box = { left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity };
  for (const ring of rings) {
    for (let at = 0; at < ring.length; at += 2) {
      box.left = Math.min(box.left, ring[at]);
      box.right = Math.max(box.right, ring[at]);
      box.bottom = Math.min(box.bottom, ring[at + 1]);
      box.top = Math.max(box.top, ring[at + 1]);
    }
  }
  return box;
}

const boxesMeet = (a, b) => a.left <= b.right && b.left <= a.right && a.bottom <= b.top && b.bottom <= a.top;

// Twice the signed area of the triangle from the origin to an edge, as far as it is within the radius.
function sweptArea(x0, y0, x1, y1, radius) {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const squared = dx * dx + dy * dy;
  if (radius === null || squared === 0) return x0 * y1 - x1 * y0;
  const nearest = -(x0 * dx + y0 * dy) / squared;
  const half = Math.sqrt(Math.max(0, nearest * nearest + (radius * radius - x0 * x0 - y0 * y0) / squared));
  const [enters, leaves] = [clamp(nearest - half, 0, 1), clamp(nearest + half, 0, 1)];
  const cross = x0 * dy - y0 * dx;
  const sector = (from, to) => {
    const dot = (x0 + from * dx) * (x0 + to * dx) + (y0 + from * dy) * (y0 + to * dy);
    return to > from ? radius * radius * Math.atan2((to - from) * cross, dot) : 0;
  };
  return sector(0, enters) + (leaves - enters) * cross + sector(leaves, 1);
}

class Ground {
  constructor(rings, depth = 0) {
    this.box = boxOf(rings);
    if (depth === DEEPEST_PART || rings.reduce((size, ring) => size + ring.length, 0) <= LEAF_SIZE) {
      this.rings = rings;
      return;
    }
    const { left, bottom, right, top } = this.box;
    const line = right - left > top - bottom ? [1, 0, (left + right) / 2] : [0, 1, (bottom + top) / 2];
    const half = (side) => rings.map((ring) => cutRing(ring, side)).filter((ring) => ring.length > 4);
    this.halves = [line, line.map((term) => -term)].map((side) => new Ground(half(side), depth + 1));
  }

  // Within the half-planes of a cell, and within the radius of its site if there is one.
  areaIn(cell, radius) {
    if (!boxesMeet(this.box, cell.box)) return 0;
    if (this.halves) return this.halves[0].areaIn(cell, radius) + this.halves[1].areaIn(cell, radius);
    let twice = 0;
    for (const whole of this.rings) {
      const ring = cell.sides.reduce(cutRing, whole);
      for (let at = 0, before = ring.length - 2; at < ring.length; before = at, at += 2) {
        twice += sweptArea(
          ring[before] - cell.x,
          ring[before + 1] - cell.y,
          ring[at] - cell.x,
          ring[at + 1] - cell.y,
          radius,
        );
      }
    }
    return twice / 2;
  }

  // A place on the boundary is held, as it is by the program.
  holds(x, y) {
    const reach = 1e-3;
    const box = { left: x - reach, bottom: y - reach, right: x + reach, top: y + reach };
    const sides = [
      [-1, 0, -box.left],
      [0, -1, -box.bottom],
      [1, 0, box.right],
      [0, 1, box.top],
    ];
    return this.areaIn({ x, y, box, sides }, null) > 1e-3 * reach * reach;
  }
}
