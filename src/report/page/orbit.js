// An orthographic camera that turns freely, since a scan has no natural "up".

/** Shows the longest direction of the points across the screen, and looks nearly along the shortest. */
function naturalOrientation(points, normals) {
  const every = Math.ceil(points.length / 3 / 2000);
  const sample = [];
  const outward = new THREE.Vector3();
  for (let i = 0; i < points.length / 3; i += every) {
    sample.push(vectorAt(points, i));
    outward.add(vectorAt(normals, i));
  }
  const mean = sample.reduce((sum, point) => sum.add(point), new THREE.Vector3()).divideScalar(sample.length);
  sample.forEach((point) => point.sub(mean));
  const principalAxis = (start, across) => {
    let axis = start;
    for (let round = 0; round < 30; ++round) {
      const next = sample.reduce((sum, point) => sum.addScaledVector(point, point.dot(axis)), new THREE.Vector3());
      axis = (across ? next.projectOnPlane(across) : next).normalize();
    }
    return axis;
  };
  const right = principalAxis(new THREE.Vector3(1, 0.3, 0.2));
  const up = principalAxis(new THREE.Vector3(0.2, 1, 0.3), right);
  if (right.clone().cross(up).dot(outward) < 0) up.negate();
  const frame = new THREE.Matrix4().makeBasis(right, up, right.clone().cross(up));
  const tilt = new THREE.Quaternion().setFromEuler(new THREE.Euler(0.4, 0.25, 0));
  return new THREE.Quaternion().setFromRotationMatrix(frame).multiply(tilt).normalize();
}

class Orbit {
  /** All that is drawn lies within `reach` of the origin. onClick gets a place in the canvas, from -1 to 1. */
  constructor(canvas, reach, onChange, onClick) {
    Object.assign(this, { canvas, reach, onChange });
    this.camera = new THREE.OrthographicCamera();
    this.target = new THREE.Vector3();
    this.halfHeight = reach;

    const pointers = new Map();
    let travel = 0;
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, new THREE.Vector2(event.clientX, event.clientY));
      travel = 0;
    });
    canvas.addEventListener("pointermove", (event) => {
      const last = pointers.get(event.pointerId);
      if (!last) return;
      const now = new THREE.Vector2(event.clientX, event.clientY);
      const step = now.clone().sub(last);
      const other = [...pointers.values()].find((pointer) => pointer !== last);
      pointers.set(event.pointerId, now);
      travel += step.length();
      if (other) this.zoom((last.distanceTo(other) + 1) / (now.distanceTo(other) + 1), new THREE.Vector2());
      if (other || event.buttons !== 1 || event.shiftKey) this.pan(step.divideScalar(pointers.size));
      else this.turn(step);
    });
    canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
    canvas.addEventListener("pointerup", (event) => {
      if (pointers.delete(event.pointerId) && travel < 4 && event.button === 0) onClick(placeIn(canvas, event));
    });
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(0.0015 * event.deltaY * (event.deltaMode ? 30 : 1)), placeIn(canvas, event));
    }, { passive: false });
  }

  get aspect() {
    return this.canvas.clientWidth / Math.max(1, this.canvas.clientHeight);
  }

  inWorld(x, y, z) {
    return new THREE.Vector3(x, y, z).applyQuaternion(this.camera.quaternion);
  }

  turn(pixels) {
    const axis = new THREE.Vector3(-pixels.y, -pixels.x, 0).normalize();
    this.camera.quaternion.multiply(new THREE.Quaternion().setFromAxisAngle(axis, 0.007 * pixels.length())).normalize();
    this.onChange();
  }

  pan(pixels) {
    this.target.addScaledVector(this.inWorld(-pixels.x, pixels.y, 0), (2 * this.halfHeight) / this.canvas.clientHeight);
    this.onChange();
  }

  /** What is at `place` stays there. */
  zoom(factor, place) {
    const halfHeight = THREE.Math.clamp(factor * this.halfHeight, 1e-5 * this.reach, 10 * this.reach);
    this.target.addScaledVector(this.inWorld(place.x * this.aspect, place.y, 0), this.halfHeight - halfHeight);
    this.halfHeight = halfHeight;
    this.onChange();
  }

  /** Fills most of the canvas, but for `margin` pixels on the right. A slender model is laid aslant, to show larger. */
  frame(points, upright, margin) {
    const freeWidth = Math.max(0.5 * this.aspect, this.aspect - margin / this.canvas.clientHeight);
    const [straight, aslant] = [0, -0.45].map((roll) => {
      const orientation = upright.clone().multiply(new THREE.Quaternion().setFromEuler(new THREE.Euler(0, 0, roll)));
      const toView = orientation.clone().inverse();
      const box = new THREE.Box3();
      for (let i = 0; i < points.length / 3; ++i) box.expandByPoint(vectorAt(points, i).applyQuaternion(toView));
      const size = box.getSize(new THREE.Vector3());
      return { orientation, box, size, halfHeight: Math.max(0.62 * size.y, (0.55 * size.x) / freeWidth) };
    });
    const { orientation, box, halfHeight } = straight.size.x > 3 * straight.size.y ? aslant : straight;
    this.camera.quaternion.copy(orientation);
    this.halfHeight = halfHeight;
    box.getCenter(this.target).x += (this.aspect - freeWidth) * halfHeight;
    this.target.applyQuaternion(orientation);
    this.onChange();
  }

  /** Looks straight at a point of the surface. */
  face(point, normal, halfHeight) {
    this.camera.quaternion.premultiply(new THREE.Quaternion().setFromUnitVectors(this.inWorld(0, 0, 1), normal));
    this.target.copy(point);
    this.halfHeight = halfHeight;
    this.onChange();
  }

  updateCamera() {
    const depth = this.reach + this.target.length();
    const [top, right] = [this.halfHeight, this.halfHeight * this.aspect];
    Object.assign(this.camera, { left: -right, right, bottom: -top, top, near: 0, far: 2 * depth });
    this.camera.position.copy(this.target).addScaledVector(this.inWorld(0, 0, 1), depth);
    this.camera.updateProjectionMatrix();
    this.camera.updateMatrixWorld();
  }
}

function placeIn(canvas, event) {
  return new THREE.Vector2((2 * event.offsetX) / canvas.clientWidth - 1, 1 - (2 * event.offsetY) / canvas.clientHeight);
}
