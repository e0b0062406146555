// Colour scales, each over values from -range to range, and their legend.

function blendedColours(stops, steps = 256) {
  return Uint8Array.from({ length: 3 * steps }, (_, k) => {
    const place = (Math.floor(k / 3) / steps) * (stops.length - 1);
    const [from, to] = stops.slice(Math.floor(place)).map((stop) => stop[k % 3]);
    return from + (place % 1) * (to - from);
  });
}

/** Spans nearly all of the surface, but never so little that rounding shows on a flat or developable one. */
function curvatureScale(name, caption, power) {
  const values = readArray(name, Float32Array);
  const sizes = values.map(Math.abs).sort();
  const range = Math.max(sizes[Math.floor(0.95 * sizes.length)], 0.01 / figures.diagonal ** power);
  const colours = blendedColours([[40, 62, 160], [110, 166, 226], [240, 240, 236], [240, 150, 96], [168, 28, 44]]);
  return { caption, values, range, colours };
}

const typeColours = {
  spline: [190, 194, 202],
  plane: [120, 170, 228],
  cylinder: [244, 166, 66],
  cone: [84, 184, 132],
  sphere: [226, 98, 92],
  torus: [170, 128, 214],
};

/** A step of the scale for each type of surface. `keys` are the types that the model has. */
function typeScale() {
  const names = readText("type-names").split(", ");
  const types = readArray("face-types", Uint8Array);
  const keys = names.map((name, type) => ({ name, count: types.filter((other) => other === type).length }));
  return {
    caption: "Faces",
    values: Float32Array.from(mesh.faces, (face) => (2 * types[face] + 1) / names.length - 1),
    range: 1,
    colours: Uint8Array.from(names.flatMap((name) => typeColours[name])),
    keys: keys.filter(({ count }) => count > 0),
  };
}

const scales = {
  deviation: {
    caption: `Deviation, ${figures.units}`,
    values: readArray("deviation", Float32Array),
    range: readArray("colour-range", Float64Array)[0] * figures.tolerance,
    colours: readArray("colours", Uint8Array),
  },
  types: typeScale(),
  mean: curvatureScale("mean", `Mean, 1/${figures.units}`, 1),
  gaussian: curvatureScale("gaussian", `Gaussian, 1/${figures.units}²`, 2),
};

/** `place` runs from 0 to 1 along the scale. */
function cssColour(scale, place) {
  const steps = scale.colours.length / 3;
  const step = Math.min(steps - 1, Math.floor(place * steps));
  return `rgb(${scale.colours.subarray(3 * step, 3 * step + 3).join()})`;
}

/** No scale hides the legend. */
function showLegend(scale) {
  const legend = byId("legend");
  legend.hidden = !scale;
  if (!scale) return;
  legend.querySelector("figcaption").textContent = scale.caption;
  legend.querySelector(".unscanned")?.remove();
  const [bar, keys] = [legend.querySelector(".bar"), legend.querySelector(".keys")];
  keys.replaceChildren();
  for (const { name, count } of scale.keys ?? [])
    append(append(keys, "li", { style: `--key: rgb(${typeColours[name].join()})` }, name), "b", {}, formatCount(count));
  bar.hidden = Boolean(scale.keys);
  if (bar.hidden) return;
  const stops = Array.from({ length: 200 }, (_, i) => cssColour(scale, (i + 0.5) / 200));
  bar.style.background = `linear-gradient(to top, ${stops.join()})`;
  bar.replaceChildren();
  for (const share of [-1, -0.5, 0, 0.5, 1]) {
    const isTolerance = scale === scales.deviation && Math.abs(share) === 0.5;
    const label = formatSigned(share * scale.range) + (isTolerance ? " tol." : "");
    append(bar, "span", { style: `bottom: ${50 + 50 * share}%; font-weight: ${isTolerance ? 700 : 400}` }, label);
  }
  if (scale !== scales.deviation) return;
  append(bar, "div", { class: "band" });
  if (scale.values.some(Number.isNaN)) append(legend, "div", { class: "unscanned" }, "no points");
}
