// The things that are drawn: the surface, lines on it, and the scan's points.

const Style = { scale: 0, plain: 1, zebra: 2 };

const surfaceVertexShader = `
  attribute vec2 reading;  // the place on the colour scale, and 1 if there is one
  attribute float passedOver;  // 1 while other faces stand out
  varying vec3 viewNormal;
  varying vec2 onScreen, shownReading;
  varying float faded;
  void main() {
    viewNormal = normalMatrix * normal;
    shownReading = reading;
    faded = passedOver;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
    onScreen = gl_Position.xy;
  }`;

const surfaceFragmentShader = `
  uniform sampler2D colours;
  uniform int style;
  uniform float lighting;
  varying vec3 viewNormal;
  varying vec2 onScreen, shownReading;
  varying float faded;
  void main() {
    vec3 n = normalize(viewNormal) * (gl_FrontFacing ? 1.0 : -1.0);
    vec3 colour = gl_FrontFacing ? vec3(0.66, 0.73, 0.83) : vec3(0.82, 0.73, 0.6);
    if (style == ${Style.scale}) {
      colour = texture2D(colours, vec2(shownReading.x / max(shownReading.y, 0.01), 0.5)).rgb;
      if (shownReading.y < 0.5) colour = vec3(0.71, 0.73, 0.76);
    } else if (style == ${Style.zebra}) {
      // The mirror image of rings of light round the vertical, seen from close enough to stripe a flat face too.
      vec3 mirrored = reflect(normalize(vec3(0.25 * onScreen, -1.0)), n);
      float phase = 18.0 * asin(clamp(mirrored.y, -1.0, 1.0));
      colour = mix(vec3(0.1, 0.12, 0.16), vec3(1.0), clamp(0.5 + sin(phase) / (fwidth(phase) + 1e-4), 0.0, 1.0));
    }
    vec3 lamp = normalize(vec3(-0.4, 0.55, 0.75));
    float light = 0.45 + 0.36 * max(dot(n, lamp), 0.0) + 0.2 * abs(n.z);
    float gloss = 0.08 * pow(max(dot(n, normalize(lamp + vec3(0.0, 0.0, 1.0))), 0.0), 48.0);
    colour = mix(colour, vec3(0.9), 0.7 * faded);
    gl_FragColor = vec4(mix(colour, colour * light + gloss, lighting), 1.0);
  }`;

// A point is drawn nearer by its distance, so that one just under the surface still shows.
const pointVertexShader = `
  attribute float deviation;
  uniform float range, lift, pixels;
  varying float place;
  void main() {
    place = 0.5 + 0.5 * deviation / range;
    vec4 seen = modelViewMatrix * vec4(position, 1.0);
    seen.z += lift + 1.5 * abs(deviation);
    gl_Position = projectionMatrix * seen;
    gl_PointSize = pixels;
  }`;

const pointFragmentShader = `
  uniform sampler2D colours;
  uniform float shade;
  varying float place;
  void main() {
    if (length(gl_PointCoord - 0.5) > 0.55) discard;
    gl_FragColor = vec4(shade * texture2D(colours, vec2(place, 0.5)).rgb, 1.0);
  }`;

const uniformsOf = (values) => Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { value }]));

const textureOf = (scale) => {
  const texture = new THREE.DataTexture(scale.colours, scale.colours.length / 3, 1, THREE.RGBFormat);
  texture.needsUpdate = true;
  return texture;
};

function geometryOf(positions) {
  return new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(positions, 3));
}

function linesOf(ends, color, opacity = 1) {
  return new THREE.LineSegments(geometryOf(ends), new THREE.LineBasicMaterial({ color, opacity, transparent: true }));
}

/** The model's triangles at the given positions, which are those in space or those in the chart. */
class Surface extends THREE.Mesh {
  constructor(positions, lighting) {
    const geometry = geometryOf(positions)
      .setAttribute("normal", new THREE.BufferAttribute(mesh.normals, 3, true))
      .setAttribute("passedOver", new THREE.BufferAttribute(new Float32Array(mesh.faces.length), 1))
      .setAttribute("reading", new THREE.BufferAttribute(new Float32Array(2 * mesh.faces.length), 2));
    geometry.setIndex(new THREE.BufferAttribute(mesh.triangles, 1));
    super(geometry, new THREE.ShaderMaterial({
      vertexShader: surfaceVertexShader,
      fragmentShader: surfaceFragmentShader,
      uniforms: uniformsOf({ colours: null, style: Style.plain, lighting }),
      extensions: { derivatives: true },
      side: THREE.DoubleSide,
      polygonOffset: true,
      polygonOffsetFactor: 1.5,
      polygonOffsetUnits: 4,
    }));
  }

  /** Fades all other faces, if any are given. */
  highlight(faces) {
    const chosen = new Set(faces);
    const { passedOver } = this.geometry.attributes;
    mesh.faces.forEach((face, i) => passedOver.setX(i, Number(chosen.size > 0 && !chosen.has(face))));
    passedOver.needsUpdate = true;
  }

  paint(mode) {
    const { style, colours } = this.material.uniforms;
    const scale = scales[mode];
    style.value = scale ? Style.scale : Style[mode];
    if (!scale) return;
    colours.value?.dispose();
    colours.value = textureOf(scale);
    const reading = this.geometry.attributes.reading;
    scale.values.forEach((value, i) => {
      if (Number.isNaN(value)) reading.setXY(i, 0, 0);
      else reading.setXY(i, 0.5 + 0.5 * THREE.Math.clamp(value / scale.range, -1, 1), 1);
    });
    reading.needsUpdate = true;
  }
}

function pointsOf(wanted, pixels, shade, lift) {
  const geometry = geometryOf(scan.points).setAttribute("deviation", new THREE.BufferAttribute(scan.distances, 1));
  geometry.setIndex(new THREE.BufferAttribute(Uint32Array.from(scan.distances.keys()).filter(wanted), 1));
  const values = { colours: textureOf(scales.deviation), range: scales.deviation.range, pixels, shade, lift };
  const shaders = { vertexShader: pointVertexShader, fragmentShader: pointFragmentShader };
  return new THREE.Points(geometry, new THREE.ShaderMaterial({ uniforms: uniformsOf(values), ...shaders }));
}

function controlNets() {
  const points = readArray("net-points", Float32Array);
  const sizes = readArray("net-sizes", Int32Array);
  const pairs = [];
  for (let face = 0, point = 0; face < sizes.length / 2; ++face) {
    const [rows, columns] = sizes.subarray(2 * face);
    for (let k = 0; k < rows * columns; ++k, ++point) {
      if (k % columns > 0) pairs.push(point - 1, point);
      if (k >= columns) pairs.push(point - columns, point);
    }
  }
  const lines = linesOf(points, 0x5a2ca8, 0.65);
  lines.geometry.setIndex(new THREE.BufferAttribute(Uint32Array.from(pairs), 1));
  const dots = new THREE.PointsMaterial({ color: 0x3d1a7a, size: 3, sizeAttenuation: false });
  return [lines, new THREE.Points(geometryOf(points), dots)];
}

const isEmpty = (object) => (object.geometry.index ?? object.geometry.attributes.position).count === 0;

/** A group for each of the page's check boxes. */
function makeLayers(surface, radius, pixelRatio) {
  const lines = (name, ...look) => linesOf(readArray(name, Float32Array), ...look);
  const lift = 0.002 * radius;
  const parts = {
    surface: [surface],
    edges: [lines("seams", 0x14202e, 0.6), lines("borders", 0x14202e)],
    creases: [lines("creases", 0xd6129c)],
    nets: controlNets(),
    points: [pointsOf((i) => i < scan.sampled, 2 * pixelRatio, 0.72, lift)],
    misses: [pointsOf((i) => Math.abs(scan.distances[i]) > figures.tolerance, 3.5 * pixelRatio, 1, 2 * lift)],
  };
  const groupOf = (objects) =>
    objects.reduce((group, object) => (isEmpty(object) ? group : group.add(object)), new THREE.Group());
  return Object.fromEntries(Object.entries(parts).map(([name, objects]) => [name, groupOf(objects)]));
}

/** Draws at most once a frame, and only when asked to or resized. Throws if the browser has no WebGL. */
function makePainter(canvas, scene, prepareCamera) {
  const renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true, preserveDrawingBuffer: true });
  renderer.setPixelRatio(window.devicePixelRatio);
  let pending = false;
  const draw = () => {
    pending = false;
    const size = new THREE.Vector2(canvas.clientWidth, canvas.clientHeight);
    if (!size.equals(renderer.getSize(new THREE.Vector2()))) renderer.setSize(size.x, size.y, false);
    renderer.render(scene, prepareCamera());
  };
  const request = () => {
    if (!pending) requestAnimationFrame(draw);
    pending = true;
  };
  new ResizeObserver(request).observe(canvas);
  canvas.addEventListener("webglcontextrestored", request);
  return request;
}
