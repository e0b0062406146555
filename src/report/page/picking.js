// From a click to a point of the scan, and its card.

const pickReach = 8; // pixels

/** The point that is drawn under the click, or else the one nearest to the surface there; -1 if there is neither. */
function pointUnder(place, orbit, layers) {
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
  return drawn < 0 && hit ? nearestTo(hit.point, scan.points) : drawn;
}

/** "x,y,z", to a millionth of the scan's size. */
function coordinatesOf(index) {
  const decimals = THREE.Math.clamp(6 - Math.floor(Math.log10(figures.diagonal || 1)), 0, 20);
  const point = Array.from(centre, (offset, axis) => offset + scan.points[3 * index + axis]);
  return point.map((value) => Number(value.toFixed(decimals))).join();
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
    byId("corners").textContent = `--corners="${this.history.map(coordinatesOf).join(";")}"`;
  }

  placeMarker(camera) {
    if (this.index < 0) return;
    const { x, y } = vectorAt(scan.points, this.index).project(camera);
    Object.assign(byId("marker").style, { left: `${50 + 50 * x}%`, top: `${50 - 50 * y}%` });
  }
}
