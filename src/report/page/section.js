// A plane through the model that the user can move, and the profiles of the model and the scan in it.

/** The ends of the segments in which a plane at right angles to an axis cuts the model's triangles. */
function cutModel(axis, level) {
  const ends = [];
  const { vertices, triangles } = mesh;
  for (let corner = 0; corner < triangles.length; ++corner) {
    const [from, to] = [triangles[corner], triangles[corner % 3 === 2 ? corner - 2 : corner + 1]];
    const [below, above] = [vertices[3 * from + axis] - level, vertices[3 * to + axis] - level];
    if (below < 0 === above < 0) continue;
    ends.push(...vectorAt(vertices, from).lerp(vectorAt(vertices, to), below / (below - above)).toArray());
  }
  return Float32Array.from(ends);
}

/** The sampled points that lie nearest to the plane: a hundredth of them, or more of a small scan. */
function pointsBeside(axis, level, size) {
  const reach = size * THREE.Math.clamp(100 / scan.sampled, 0.003, 0.03);
  return Uint32Array.from({ length: scan.sampled }, (_, i) => i).filter(
    (i) => Math.abs(scan.points[3 * i + axis] - level) < reach,
  );
}

class Section {
  /** onChange gets the profile's segments in space. */
  constructor(onChange) {
    this.box = new THREE.Box3().setFromArray(mesh.vertices);
    const sizes = this.box.getSize(new THREE.Vector3()).toArray();
    // Through the middle one, a cut shows the length and the thickness.
    byId("section-axis").value = sizes.indexOf([...sizes].sort((a, b) => a - b)[1]);
    for (const id of ["section-axis", "section-level", "section-gain"])
      byId(id).addEventListener("input", () => onChange(this.draw()));
    this.draw();
  }

  draw() {
    const axis = Number(byId("section-axis").value);
    const [low, high] = [this.box.min.toArray(), this.box.max.toArray()];
    const sizes = high.map((end, k) => end - low[k]);
    // A little aside, since the middle of a part is often a seam, whose two sides are rounded apart.
    const level = low[axis] + sizes[axis] * (2e-4 + 0.9997 * Number(byId("section-level").value));
    const [across, up] = [(axis + 1) % 3, (axis + 2) % 3].sort((a, b) => sizes[b] - sizes[a]);
    const [width, height] = [360, 230];
    const scale = 0.86 * Math.min(width / sizes[across], height / sizes[up]);
    const along = (point, k) => scale * (point.getComponent(k) - (low[k] + high[k]) / 2);
    const onPage = (point) => [width / 2 + along(point, across), height / 2 - along(point, up)].map((x) => x.toFixed(2));

    const svg = byId("section");
    svg.replaceChildren();
    const ends = cutModel(axis, level);
    const path = Array.from({ length: ends.length / 3 }, (_, i) => (i % 2 ? "L" : "M") + onPage(vectorAt(ends, i)));
    append(svg, "path", { d: path.join(""), stroke: "#14202e", "stroke-width": 0.8, fill: "none" });
    const gain = Number(byId("section-gain").value);
    for (const i of pointsBeside(axis, level, Math.hypot(...sizes))) {
      const distance = scan.distances[i];
      // A point that is far off is shown where it is.
      const stretch = (gain - 1) * THREE.Math.clamp(distance, -scales.deviation.range, scales.deviation.range);
      const [cx, cy] = onPage(vectorAt(scan.points, i).addScaledVector(vectorAt(scan.normals, i), stretch / 127));
      const place = THREE.Math.clamp(0.5 + (0.5 * distance) / scales.deviation.range, 0, 1);
      append(svg, "circle", { cx, cy, r: 1, fill: cssColour(scales.deviation, place) });
    }
    const times = gain > 1 ? `, with their deviation ${gain} times enlarged` : "";
    byId("section-note").textContent =
      `At ${"xyz"[axis]} = ${formatLength(level + centre[axis])}; ${"xyz"[across]} runs to the right, and ` +
      `${"xyz"[up]} upward. The line is the model, and the dots are the scan's points beside the plane${times}.`;
    return ends;
  }
}
