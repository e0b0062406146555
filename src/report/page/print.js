// On paper, six fixed views of the deviation stand in for the one that the user turns.

const printedViews = {
  "From +z": [[0, 0, 1], [0, 1, 0]],
  "From −y": [[0, -1, 0], [0, 0, 1]],
  "From +x": [[1, 0, 0], [0, 0, 1]],
  "From −z": [[0, 0, -1], [0, 1, 0]],
  "From +y": [[0, 1, 0], [0, 0, 1]],
  "From −x": [[-1, 0, 0], [0, 0, 1]],
};

/** They are all to one scale. */
function drawPrintedViews(radius) {
  const surface = new Surface(mesh.vertices, 1);
  surface.paint("deviation");
  const { edges, creases, misses } = makeLayers(surface, radius, 1);
  const scene = new THREE.Scene().add(surface, edges, creases, misses);
  const renderer = new THREE.WebGLRenderer({ antialias: true, alpha: true });
  renderer.setSize(640, 640, false);
  const half = 0.54 * Math.max(...new THREE.Box3().setFromArray(mesh.vertices).getSize(new THREE.Vector3()).toArray());
  const camera = new THREE.OrthographicCamera(-half, half, half, -half, 0, 4 * radius);
  for (const [caption, [eye, up]] of Object.entries(printedViews)) {
    camera.position.fromArray(eye).multiplyScalar(2 * radius);
    camera.up.fromArray(up);
    camera.lookAt(0, 0, 0);
    for (const lines of [edges, creases]) lines.position.fromArray(eye).multiplyScalar(0.001 * radius);
    renderer.render(scene, camera);
    const figure = append(byId("views"), "figure");
    // A canvas is drawn at once, where an image would load too late for the print.
    append(figure, "canvas", { width: 640, height: 640 }).getContext("2d").drawImage(renderer.domElement, 0, 0);
    append(figure, "figcaption", {}, caption);
  }
  renderer.dispose();
}

function enablePrinting(viewer) {
  const chosenMode = () => document.querySelector(".modes :checked").value;
  byId("print").addEventListener("click", () => window.print());
  window.addEventListener("beforeprint", () => {
    if (byId("views").childElementCount === 0) drawPrintedViews(viewer.radius);
    showLegend(scales.deviation);
  });
  window.addEventListener("afterprint", () => showLegend(scales[chosenMode()]));
}
