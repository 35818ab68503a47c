// Numbers as text, and small helpers for the other scripts.

const INK = "#1d2733";
const FAINT_INK = "#5b6673";
const FONT = "Helvetica, Arial, sans-serif";

// Making one takes far longer than using it.
const numberFormats = new Map();

// To a count of significant digits. Whole digits are never rounded away.
function formatNumber(value, digits) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-7 || size >= 1e15)) return value.toExponential(3);
  const options = size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  const key = options.maximumSignificantDigits;
  if (!numberFormats.has(key)) numberFormats.set(key, new Intl.NumberFormat("en-US", options));
  return numberFormats.get(key).format(value + 0);
}

function formatPercent(share, digits) {
  return Number.isFinite(share) ? `${formatNumber(100 * share, digits)}%` : "–";
}

// "1.93 g/t", as figures/terms.rs writes it.
function formatAmount(value, unit) {
  const suffix = !unit || !Number.isFinite(value) ? "" : unit === "%" ? unit : ` ${unit}`;
  return formatNumber(value, 4) + suffix;
}

// The least of 1, 2 and 5 times a power of ten that is no less than `least`.
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least);
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.max(0, Math.floor(high / step) - first + 1) }, (_, index) => (first + index) * step);
}

// Children that are strings become text nodes, so users' words are never read as markup.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function button(text, title, onclick) {
  return element("button", { type: "button", title, ariaLabel: title, onclick }, text);
}

// Unless told otherwise at twice the size or more, so that it prints sharply.
function sharpContext(canvas, width, height, density = Math.max(2, Math.ceil(window.devicePixelRatio))) {
  canvas.width = Math.round(width * density);
  canvas.height = Math.round(height * density);
  const context = canvas.getContext("2d");
  context.scale(canvas.width / width, canvas.height / height);
  context.lineJoin = context.lineCap = "round";
  return context;
}

// Where an event falls on a plot, whatever size the plot is shown at.
function pointerOn(plot, event, width) {
  const box = plot.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top].map((offset) => (offset * width) / box.width);
}

// Shows the tip beside a place given as shares of the plot's width and height, on the side with more room.
function showTip(tip, content, across, down) {
  tip.replaceChildren(...content);
  tip.hidden = content.length === 0;
  tip.style.left = `${100 * across}%`;
  tip.style.top = `${100 * down}%`;
  const shift = (share) => (share > 0.55 ? "calc(-100% - 12px)" : "12px");
  tip.style.transform = `translate(${shift(across)}, ${shift(down)})`;
}
