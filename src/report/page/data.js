// What html.cpp put in the page. Points are triples of numbers, relative to `centre`.

const byId = (id) => document.getElementById(id);

/** An array that is not in the page is empty. */
function readArray(name, Type) {
  const text = atob(byId(`data-${name}`)?.textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
  return new Type(bytes.buffer);
}

const readText = (name) => new TextDecoder().decode(readArray(name, Uint8Array));

const figures = JSON.parse(readText("figures"));
const centre = readArray("centre", Float64Array);

const mesh = {
  vertices: readArray("vertices", Float32Array),
  normals: readArray("normals", Int16Array),
  faces: readArray("vertex-faces", Int32Array),
  triangles: readArray("triangles", Uint32Array),
};

/** The first `sampled` points are an even sample of the scan, and the rest the farthest of the others. */
const scan = {
  points: readArray("points", Float32Array),
  distances: readArray("distances", Float32Array),
  normals: readArray("point-normals", Int8Array),
  faces: readArray("point-faces", Int32Array),
  sampled: readArray("sampled", Int32Array)[0],
};

const vectorAt = (triples, index) => new THREE.Vector3().fromArray(triples, 3 * index);

/** The index below `count` with the least cost; -1 if none is finite. */
function cheapest(count, cost) {
  let best = -1;
  let least = Infinity;
  for (let i = 0; i < count; ++i) {
    const found = cost(i);
    if (found < least) [best, least] = [i, found];
  }
  return best;
}

function nearestTo(target, triples) {
  const point = new THREE.Vector3();
  return cheapest(triples.length / 3, (i) => point.fromArray(triples, 3 * i).distanceToSquared(target));
}

function formatNumber(value) {
  const size = Math.abs(value);
  const text = size !== 0 && size < 1e-4 ? value.toExponential(1) : String(Number(value.toPrecision(3)));
  return text.replace(/^-/, "−");
}
const formatSigned = (value) => (value > 0 ? "+" : "") + formatNumber(value);
const formatLength = (value) => `${formatNumber(value)} ${figures.units}`;
const formatCount = (count) => count.toLocaleString("en");
// Rounded down, so that a miss never reads as 100%.
const formatPercent = (value) => `${(Math.floor(100 * value + 1e-9) / 100).toFixed(2)}%`;

/** Appends an element. Its text is only ever text. */
function append(parent, tag, attributes = {}, text = "") {
  const element = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}
