// Joins the controls to the view.

const legendWidth = 150; // pixels, with its margin

function drawAxes(camera) {
  const svg = byId("axes");
  svg.replaceChildren();
  [["x", "#c4301c"], ["y", "#1b7f46"], ["z", "#2456c4"]].forEach(([name, colour], axis) => {
    const { x, y } = new THREE.Vector3().setComponent(axis, 1).transformDirection(camera.matrixWorldInverse);
    append(svg, "line", { x2: 25 * x, y2: -25 * y, stroke: colour, "stroke-width": 1.6 });
    append(svg, "text", { x: 33 * x, y: 4 - 33 * y, fill: colour, "text-anchor": "middle" }, name);
  });
}

function radiusOf(points) {
  const box = new THREE.Box3().setFromArray(points);
  return box.max.max(box.min.negate()).length();
}

class Viewer {
  constructor() {
    const canvas = byId("view");
    this.radius = radiusOf(mesh.vertices);
    this.surface = new Surface(mesh.vertices, 1);
    this.layers = makeLayers(this.surface, this.radius, window.devicePixelRatio);
    this.picked = new PickedPoint();
    this.profile = linesOf(new Float32Array(), 0x000000);
    this.profile.material.depthTest = false;
    const scene = new THREE.Scene().add(...Object.values(this.layers), this.profile);
    this.draw = makePainter(canvas, scene, () => this.prepareCamera());
    // Points that are wildly far off are left out, to keep the depth buffer's precision for the model.
    const reach = THREE.Math.clamp(3 * radiusOf(scan.points), 2 * this.radius, 100 * this.radius);
    this.orbit = new Orbit(canvas, reach, this.draw, (place) => this.click(place));
    this.chart = makeChart((point) => this.pick(nearestTo(point, scan.points)));
    this.connectControls();
    // What matters first of an exact part that holds its tolerance is which faces it was given.
    const mode = figures.tolerance_met && figures.analytic_area_pct > 0 ? "types" : "deviation";
    document.querySelector(`.modes [value=${mode}]`).checked = true;
    this.paint(mode);
    this.reset();
  }

  connectControls() {
    for (const box of document.querySelectorAll(".layers input")) {
      const layer = this.layers[box.name];
      box.parentElement.hidden = layer.children.length === 0;
      layer.visible = box.checked;
      box.addEventListener("change", () => {
        layer.visible = box.checked;
        this.draw();
      });
    }
    for (const choice of document.querySelectorAll(".modes input"))
      choice.addEventListener("change", () => this.paint(choice.value));
    byId("reset").addEventListener("click", () => this.reset());
  }

  prepareCamera() {
    const { camera } = this.orbit;
    this.orbit.updateCamera();
    // Lines follow the true surface, which bulges out of its triangles.
    for (const lines of [this.layers.edges, this.layers.creases])
      lines.position.copy(this.orbit.inWorld(0, 0, 0.001 * this.radius));
    this.picked.placeMarker(camera);
    drawAxes(camera);
    return camera;
  }

  paint(mode) {
    this.surface.paint(mode);
    this.chart?.paint(mode);
    showLegend(scales[mode]);
    this.draw();
  }

  /** With a row of the table, the point's face stands out too. */
  pick(index, row = null) {
    this.picked.show(index);
    this.surface.highlight(row ? [scan.faces[index]] : []);
    featureTable.mark();
    for (const other of byId("faces").rows) other.classList.toggle("chosen", other === row);
    this.draw();
  }

  click(place) {
    const { index, face } = whatIsUnder(place, this.orbit, this.layers);
    this.pick(index);
    if (!featureTable.rowOfFace.has(face)) return;
    this.surface.highlight([face]);
    featureTable.mark(featureTable.rowOfFace.get(face));
  }

  /** Their faces stand out. The first is seen aslant, and a hole from its outer end, so that its wall shows. */
  showFeatures(features) {
    const faces = features.map((feature) => Number(feature.face));
    this.pick(-1);
    this.surface.highlight(faces);
    const { type, x, y, z, axis_x, axis_y, axis_z } = features[0];
    const position = vectorAt([x, y, z].map(Number), 0).sub(vectorAt(centre, 0));
    const axis = vectorAt([axis_x, axis_y, axis_z].map(Number), 0);
    const towardEye = this.orbit.inWorld(0, 0, 1);
    const normalAt = (i) => vectorAt(mesh.normals, i).normalize();
    const turnedAway = (i) => (mesh.faces[i] === faces[0] ? -normalAt(i).dot(towardEye) : Infinity);
    const vertex = cheapest(mesh.faces.length, turnedAway);
    if (vertex < 0) return;
    const direction = normalAt(vertex);
    if (type === "hole") direction.addScaledVector(axis, position.dot(axis) < 0 ? -1.7 : 1.7);
    else direction.addScaledVector(towardEye.projectOnPlane(direction).normalize(), 0.5);
    this.orbit.face(new THREE.Vector3(), direction.normalize(), 1.05 * this.radius);
  }

  showProfile(ends) {
    this.profile.geometry.dispose();
    this.profile.geometry = geometryOf(ends);
    this.draw();
  }

  reset() {
    this.showProfile(new Float32Array());
    this.pick(-1);
    this.orbit.frame(mesh.vertices, naturalOrientation(mesh.vertices, mesh.normals), legendWidth);
  }

  goTo(index, row) {
    const point = vectorAt(scan.points, index);
    const box = new THREE.Box3().expandByPoint(point);
    const nearest = cheapest(mesh.faces.length, (i) => {
      if (mesh.faces[i] !== scan.faces[index]) return Infinity;
      box.expandByPoint(vectorAt(mesh.vertices, i));
      return vectorAt(mesh.vertices, i).distanceTo(point);
    });
    const size = box.getSize(new THREE.Vector3()).length();
    const halfHeight = Math.max(1.5 * Math.abs(scan.distances[index]), Math.min(1.2 * size, 0.6 * this.radius));
    this.pick(index, row);
    if (nearest >= 0) this.orbit.face(point, vectorAt(mesh.normals, nearest).normalize(), halfHeight);
  }
}

let viewer = null;
const featureTable = new FeatureTable((features) => viewer?.showFeatures(features));
showRoundings();
showVerdict();
showHistogram();
showWorstFaces((index, row) => viewer?.goTo(index, row));
showNotes();
new Section((ends) => viewer?.showProfile(ends));
enableCopying();
if (document.createElement("canvas").getContext("webgl")) viewer = new Viewer();
else byId("stage").textContent = "The 3-D view needs WebGL, which this browser has turned off.";
if (viewer) enablePrinting(viewer);
