// The verdict, and the figures beside the view.

const histogramBins = 48;

function addTerms(list, pairs) {
  for (const [term, text] of pairs) {
    append(list, "dt", {}, term);
    append(list, "dd", {}, text);
  }
}

function showVerdict() {
  const met = figures.tolerance_met;
  const title = readText("title");
  document.title = [title, "inspection report"].filter(Boolean).join(": ");
  byId("badge").textContent = met ? "PASS" : "FAIL";
  byId("badge").classList.toggle("met", met);
  byId("verdict").textContent = `Tolerance ${met ? "met" : "missed"}: ${formatPercent(figures.within_pct)} of ` +
    `${formatCount(figures.points)} points lie within ${formatLength(figures.tolerance)}`;
  const remedy = figures.advice ?? `a tolerance of about ${formatLength(figures.needed_tolerance)} would hold`;
  byId("title").textContent = [title, met ? "" : remedy].filter(Boolean).join(" · ");
  addTerms(byId("headline"), [
    ["Mean", formatLength(figures.mean)],
    ["RMS", formatLength(figures.rms)],
    ["Largest", formatLength(figures.max)],
    ["Faces", formatCount(figures.faces)],
  ]);
}

function showHistogram() {
  const scale = scales.deviation;
  const counts = new Array(histogramBins).fill(0);
  for (const distance of scan.distances.subarray(0, scan.sampled)) {
    const bin = Math.floor((0.5 + (0.5 * distance) / scale.range) * histogramBins);
    ++counts[THREE.Math.clamp(bin, 0, histogramBins - 1)];
  }

  const svg = byId("histogram");
  const [width, base, tallest] = [360, 110, 92];
  const xOf = (value) => width * (0.5 + (0.5 * value) / scale.range);
  const band = { x: xOf(-figures.tolerance), width: xOf(figures.tolerance) - xOf(-figures.tolerance) };
  append(svg, "rect", { ...band, y: 0, height: base, fill: "#edf6ef" });
  counts.forEach((count, bin) => {
    const height = count && Math.max(2, (tallest * count) / Math.max(...counts));
    const [x, fill] = [(bin * width) / histogramBins + 0.5, cssColour(scale, (bin + 0.5) / histogramBins)];
    const bar = append(svg, "rect", { x, y: base - height, width: width / histogramBins - 1, height, fill });
    append(bar, "title", {}, formatPercent((100 * count) / scan.sampled));
  });
  append(svg, "path", { d: `M0 ${base + 0.5}H${width}`, stroke: "#aab2be" });
  const label = (x, y, anchor, text) => append(svg, "text", { x, y, "text-anchor": anchor, fill: "#5d6878" }, text);
  for (const value of [-figures.tolerance, 0, figures.tolerance])
    label(xOf(value), base + 14, "middle", formatSigned(value));
  label(band.x + 5, 13, "start", "tolerance");
  label(0, base + 14, "start", "inside");
  label(width, base + 14, "end", "outside");
  const sample = ` Bars, and each face's RMS and share, are from ${formatCount(scan.sampled)} of the points.`;
  byId("histogram-note").textContent =
    `In ${figures.units}. The end bars hold all that lies beyond them.${scan.sampled < figures.points ? sample : ""}`;
}

/** Each face that is nearest to some point, the one with the farthest point first. */
function rankFaces() {
  const faces = new Map();
  scan.distances.forEach((distance, i) => {
    if (!faces.has(scan.faces[i])) faces.set(scan.faces[i], { worst: i, count: 0, within: 0, squares: 0 });
    const face = faces.get(scan.faces[i]);
    if (Math.abs(distance) > Math.abs(scan.distances[face.worst])) face.worst = i;
    if (i >= scan.sampled) return;
    face.count += 1;
    face.within += Math.abs(distance) <= figures.tolerance;
    face.squares += distance ** 2;
  });
  return [...faces.values()].sort((a, b) => Math.abs(scan.distances[b.worst]) - Math.abs(scan.distances[a.worst]));
}

/** onChoose gets the face's farthest point, and its row. */
function showWorstFaces(onChoose) {
  for (const { worst, count, within, squares } of rankFaces()) {
    const distance = scan.distances[worst];
    const row = append(byId("faces").tBodies[0], "tr", { tabindex: 0, title: "Show in the view" });
    append(row, "td", {}, scan.faces[worst]);
    append(row, "td", { class: Math.abs(distance) > figures.tolerance ? "missed" : "" }, formatSigned(distance));
    append(row, "td", {}, count ? formatNumber(Math.sqrt(squares / count)) : "–");
    append(row, "td", {}, count ? formatPercent((100 * within) / count) : "–");
    row.addEventListener("click", () => onChoose(worst, row));
    row.addEventListener("keydown", (event) => event.key === "Enter" && onChoose(worst, row));
  }
}

function showNotes() {
  const rows = readText("summary").matchAll(/^(Scan|Recognised|Shape|Body \d+|Model) +(.*)$/gm);
  addTerms(byId("facts"), Array.from(rows, (row) => row.slice(1)));
  const cleaning = figures.cleaning?.length === 0 ? ["none was needed"] : figures.cleaning;
  for (const [id, sentences = []] of [["warnings", figures.warnings], ["cleaning", cleaning]]) {
    byId(id).hidden = sentences.length === 0;
    for (const sentence of sentences) append(byId(id).querySelector("ul"), "li", {}, sentence);
  }
  byId("command").textContent = readText("command");
  byId("repeat").hidden = byId("command").textContent === "";
}

// Where the clipboard is refused, the text is left selected.
function enableCopying() {
  for (const button of document.querySelectorAll("[data-copies]")) {
    button.addEventListener("click", () => {
      const source = byId(button.dataset.copies);
      getSelection().selectAllChildren(source);
      navigator.clipboard?.writeText(source.textContent).catch(() => {});
    });
  }
}
