// From a click to a point of the scan, and its card.

const pickReach = 8; // pixels

/**
 * The face under the click, and the point that is drawn there or else the one nearest to the surface there.
 * Each is -1 if there is none.
 */
function whatIsUnder(place, orbit, layers) {
  const caster = new THREE.Raycaster();
  caster.setFromCamera(place, orbit.camera);
  const [hit] = layers.surface.visible ? caster.intersectObjects(layers.surface.children) : [];
  const reach = (pickReach * 2 * orbit.halfHeight) / orbit.canvas.clientHeight;
  const point = new THREE.Vector3();
  const drawn = cheapest(scan.distances.length, (i) => {
    const distance = Math.abs(scan.distances[i]);
    const isMiss = layers.misses.visible && distance > figures.tolerance;
    if (!isMiss && !(layers.points.visible && i < scan.sampled)) return Infinity;
    const aside = caster.ray.distanceToPoint(point.fromArray(scan.points, 3 * i));
    const depth = point.sub(caster.ray.origin).dot(caster.ray.direction);
    const hidden = hit && depth > hit.distance + 1.5 * distance + 2 * reach;
    return aside > reach || hidden ? Infinity : aside;
  });
  const index = drawn < 0 && hit ? nearestTo(hit.point, scan.points) : drawn;
  return { index, face: hit ? mesh.faces[hit.face.a] : -1 };
}

/** "x,y,z", to a millionth of the scan's size: in the model's frame, or in the scan's own. */
function coordinatesOf(index, inScan = false) {
  const decimals = THREE.Math.clamp(6 - Math.floor(Math.log10(figures.diagonal || 1)), 0, 20);
  const point = vectorAt(scan.points, index).add(vectorAt(centre, 0));
  if (inScan && figures.transform)
    point.applyMatrix4(new THREE.Matrix4().getInverse(new THREE.Matrix4().set(...figures.transform)));
  return point.toArray().map((value) => Number(value.toFixed(decimals))).join();
}

class PickedPoint {
  index = -1;
  history = [];

  /** -1 puts the card away. */
  show(index) {
    this.index = index;
    byId("picked").hidden = byId("marker").hidden = index < 0;
    if (index < 0) return;
    this.history = [...this.history.filter((earlier) => earlier !== index), index].slice(-4);
    byId("picked-point").textContent = coordinatesOf(index);
    byId("picked-deviation").textContent =
      `${formatSigned(scan.distances[index])} ${figures.units} from face ${scan.faces[index]}`;
    byId("corners-row").hidden = this.history.length < 4;
    const corners = this.history.map((corner) => coordinatesOf(corner, true));
    byId("corners").textContent = `--corners="${corners.join(";")}"`;
  }

  placeMarker(camera) {
    if (this.index < 0) return;
    const { x, y } = vectorAt(scan.points, this.index).project(camera);
    Object.assign(byId("marker").style, { left: `${50 + 50 * x}%`, top: `${50 - 50 * y}%` });
  }
}
