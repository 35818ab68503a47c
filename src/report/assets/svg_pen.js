// Takes the place of a canvas context, and keeps what is drawn as SVG.

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const colourReader = document.createElement("canvas").getContext("2d");

// The colour and its opacity apart, as Word and Inkscape read no colour that has both.
function svgPaint(role, colour) {
  colourReader.fillStyle = colour;
  const [red, green, blue, opacity] = colourReader.fillStyle.match(/^rgba\((.*)\)/)?.[1].split(", ") ?? [];
  return opacity
    ? { [role]: `rgb(${red},${green},${blue})`, [`${role}-opacity`]: opacity }
    : { [role]: colourReader.fillStyle };
}

class SvgPen {
  constructor(width, height) {
    this.svg = svgElement("svg", {
      viewBox: `0 0 ${width} ${height}`,
      "stroke-linejoin": "round",
      "stroke-linecap": "round",
    });
    this.steps = [];
    this.turn = {};
  }

  add(tag, attributes, ...children) {
    this.svg.append(svgElement(tag, { ...attributes, ...this.turn }, ...children));
  }

  get filling() {
    return svgPaint("fill", this.fillStyle);
  }
  get stroking() {
    return { fill: "none", ...svgPaint("stroke", this.strokeStyle), "stroke-width": this.lineWidth };
  }

  beginPath() {
    this.steps = [];
  }
  moveTo(x, y) {
    this.steps.push(`M${x.toFixed(2)},${y.toFixed(2)}`);
  }
  lineTo(x, y) {
    this.steps.push(`${this.steps.length ? "L" : "M"}${x.toFixed(2)},${y.toFixed(2)}`);
  }
  // Only whole circles are drawn, from their eastmost point.
  arc(x, y, radius) {
    this.steps.push(...[-2, 2].map((way) => `a${radius},${radius} 0 1 0 ${way * radius},0`));
  }
  fill() {
    this.add("path", { d: this.steps.join(""), ...this.filling });
  }
  stroke() {
    this.add("path", { d: this.steps.join(""), ...this.stroking });
  }
  fillRect(x, y, width, height) {
    this.add("rect", { x, y, width, height, ...this.filling });
  }
  strokeRect(x, y, width, height) {
    this.add("rect", { x, y, width, height, ...this.stroking });
  }
  fillText(text, x, y) {
    this.write(text, x, y, this.filling);
  }
  strokeText(text, x, y) {
    this.write(text, x, y, this.stroking);
  }
  save() {}
  rotate(angle) {
    this.turn = { transform: `rotate(${(angle * 180) / Math.PI})` };
  }
  restore() {
    this.turn = {};
  }
  // A hatch is saved as plain grey.
  createPattern() {
    return { setTransform() {}, toString: () => "#dfe1e4" };
  }

  write(text, x, y, paint) {
    const [, style, size] = this.font.match(/^(.*?)([\d.]+)px/);
    const bold = style.includes("bold") ? { "font-weight": "bold", "font-style": "italic" } : {};
    const anchor = { left: "start", center: "middle", right: "end" }[this.textAlign];
    this.add("text", { x, y, "font-size": size, "text-anchor": anchor, ...bold, ...paint }, text);
  }
}
