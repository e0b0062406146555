// A single face in its (u, v) plane, coloured as it is in space.

/** Nothing for a model of several faces. onClick gets the point of the surface in space. */
function makeChart(onClick) {
  const positions = readArray("chart-vertices", Float32Array);
  if (positions.length === 0) return null;
  byId("chart-section").hidden = false;

  // A tube may be cut open anywhere, and then runs on into the next period.
  const box = new THREE.Box3().setFromArray(positions);
  const periodic = box.min.x < -1e-3 || box.max.x > 1 + 1e-3;
  const [left, right] = periodic ? [box.min.x, box.max.x] : [0, 1];
  const knots = [];
  for (const u of readArray("chart-u", Float32Array))
    for (let shifted = u + Math.ceil(left - u); shifted <= right; ++shifted) knots.push(shifted, 0, 0, shifted, 1, 0);
  for (const v of readArray("chart-v", Float32Array)) knots.push(left, v, 0, right, v, 0);

  const surface = new Surface(positions, 0);
  const trims = linesOf(readArray("chart-trims", Float32Array), 0x000000);
  const scene = new THREE.Scene().add(surface, linesOf(Float32Array.from(knots), 0x14202e, 0.22), trims);
  const margin = 0.01;
  const camera = new THREE.OrthographicCamera(left - margin, right + margin, 1 + margin, -margin, -1, 1);
  const canvas = byId("chart");
  const draw = makePainter(canvas, scene, () => camera);
  canvas.addEventListener("click", (event) => {
    const { x, y } = placeIn(canvas, event);
    onClick(vectorAt(mesh.vertices, nearestTo(new THREE.Vector3(x, y, 0).unproject(camera), positions)));
  });
  return {
    paint(mode) {
      surface.paint(mode === "zebra" ? "plain" : mode);
      draw();
    },
  };
}
