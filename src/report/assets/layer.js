// Geometry and numbers unpacked from the text that packing.rs writes.

const [POINT, LINE, POLYGON] = [0, 1, 2];

function unpackBytes(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = letters.charCodeAt(index);
  return bytes;
}

function unpackReals(text) {
  return new Float32Array(unpackBytes(text).buffer);
}

function unpackDoubles(text) {
  return new Float64Array(unpackBytes(text).buffer);
}

function unpackIntegers(text) {
  const bytes = unpackBytes(text);
  const integers = new Float64Array(bytes.length);
  let [count, value, place] = [0, 0, 1];
  for (const byte of bytes) {
    value += (byte & 127) * place;
    place *= 128;
    if (byte < 128) {
      integers[count++] = value % 2 ? -(value + 1) / 2 : value / 2;
      value = 0;
      place = 1;
    }
  }
  return integers.subarray(0, count);
}

// Shapes, each a list of paths with the box round them. Coordinates are x, y, x, y in lattice steps.
class Layer {
  constructor(text) {
    this.numbers = unpackIntegers(text);
    this.shapes = [];
    this.kinds = new Set();
    this.vertices = 0;
    const numbers = this.numbers;
    let [at, x, y] = [0, 0, 0];
    while (at < numbers.length) {
      const shape = { paths: [], left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity };
      for (let paths = numbers[at++]; paths > 0; paths--) {
        const path = { kind: numbers[at], start: at + 2, end: at + 2 + 2 * numbers[at + 1] };
        for (at = path.start; at < path.end; at += 2) {
          x = numbers[at] += x;
          y = numbers[at + 1] += y;
          shape.left = Math.min(shape.left, x);
          shape.right = Math.max(shape.right, x);
          shape.bottom = Math.min(shape.bottom, y);
          shape.top = Math.max(shape.top, y);
          this.vertices++;
        }
        shape.paths.push(path);
        this.kinds.add(path.kind);
      }
      this.shapes.push(shape);
    }
  }

  // The indices of the shapes whose boxes meet this one.
  within({ left, bottom, right, top }) {
    const found = [];
    this.shapes.forEach((shape, index) => {
      if (shape.left <= right && shape.right >= left && shape.bottom <= top && shape.top >= bottom) found.push(index);
    });
    return found;
  }

  // Zero inside a polygon; else the distance to the shape's nearest point or line.
  distance(index, x, y) {
    const numbers = this.numbers;
    let [nearest, inside] = [Infinity, false];
    for (const { kind, start, end } of this.shapes[index].paths) {
      for (let at = start; at < end; at += 2) {
        const before = at > start ? at - 2 : kind === POLYGON ? end - 2 : at;
        const [ax, ay, bx, by] = [numbers[before] - x, numbers[before + 1] - y, numbers[at] - x, numbers[at + 1] - y];
        const [dx, dy] = [bx - ax, by - ay];
        if (kind !== POLYGON) {
          const along = Math.min(1, Math.max(0, -(ax * dx + ay * dy) / (dx * dx + dy * dy) || 0));
          nearest = Math.min(nearest, Math.hypot(ax + along * dx, ay + along * dy));
        } else if (ay > 0 !== by > 0 && ax - (ay * dx) / dy > 0) {
          inside = !inside;
        }
      }
    }
    return inside ? 0 : nearest;
  }

  // Sends a shape's paths of one kind to a pen, such as a canvas context, in a view's pixels.
  trace(index, kind, view, pen, radius) {
    const numbers = this.numbers;
    for (const path of this.shapes[index].paths) {
      if (path.kind !== kind) continue;
      const x = view.x(numbers[path.start]);
      const y = view.y(numbers[path.start + 1]);
      if (kind === POINT) {
        pen.moveTo(x + radius, y);
        pen.arc(x, y, radius, 0, 2 * Math.PI);
        continue;
      }
      pen.moveTo(x, y);
      for (let at = path.start + 2; at < path.end; at += 2) pen.lineTo(view.x(numbers[at]), view.y(numbers[at + 1]));
      // closePath takes time in proportion to all that came before it.
      if (kind === POLYGON) pen.lineTo(x, y);
    }
  }
}

// Which part of the lattice a canvas shows.
class View {
  constructor(width, height, centreX, centreY, scale) {
    Object.assign(this, { width, height, centreX, centreY, scale });
  }

  static fitting(width, height, { left, bottom, right, top }) {
    const scale = Math.min((width - 56) / Math.max(right - left, 1), (height - 64) / Math.max(top - bottom, 1));
    return new View(width, height, (left + right) / 2, (bottom + top) / 2, scale);
  }

  x(east) {
    return this.width / 2 + (east - this.centreX) * this.scale;
  }

  y(north) {
    return this.height / 2 - (north - this.centreY) * this.scale;
  }

  ground(x, y) {
    return [this.centreX + (x - this.width / 2) / this.scale, this.centreY - (y - this.height / 2) / this.scale];
  }

  get box() {
    const [[left, top], [right, bottom]] = [this.ground(0, 0), this.ground(this.width, this.height)];
    return { left, bottom, right, top };
  }

  panned(dx, dy) {
    return new View(this.width, this.height, this.centreX - dx / this.scale, this.centreY + dy / this.scale, this.scale);
  }

  // The ground under (x, y) stays there.
  zoomed(scale, x, y) {
    return new View(this.width, this.height, ...this.ground(x, y), scale).panned(x - this.width / 2, y - this.height / 2);
  }
}
