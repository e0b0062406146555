// The table of features, made from the same CSV text that it saves, and the sizes that were rounded.

function readFeatures(csv) {
  const [headings, ...lines] = csv.trim().split("\n").map((line) => line.split(","));
  return lines.map((cells) => Object.fromEntries(headings.map((heading, i) => [heading, cells[i]])));
}

function formatPosition({ x, y, z }) {
  const decimals = THREE.Math.clamp(3 - Math.floor(Math.log10(figures.diagonal / 3)), 0, 12);
  return [x, y, z].map((value) => String(Number(Number(value).toFixed(decimals))).replace("-", "−")).join(", ");
}

function formatSize({ type, size }) {
  const isDiameter = type === "hole" || type === "shaft";
  return isDiameter ? size.replace(" x ", " × ").replace(/[\d.]+$/, "Ø$&") : size.replace(" deg", "°");
}

// An export's errors are rounding, whose digits would only crowd the table.
const formatError = (value) => (value < 1e-6 * figures.diagonal ? "0" : formatNumber(Number(value.toPrecision(2))));

class FeatureTable {
  rowOfFace = new Map();

  /** onChoose gets the features of the row: several, for a group of equal holes. */
  constructor(onChoose) {
    const csv = readText("features");
    const features = readFeatures(csv);
    byId("features-section").hidden = features.length === 0;
    byId("save-features").href = `data:text/csv;charset=utf-8,${encodeURIComponent(csv)}`;
    const addRow = (members, kind, cells) => {
      const row = append(byId("features").tBodies[0], "tr", { class: kind, tabindex: 0, title: "Show in the view" });
      const worst = (key) => formatError(Math.max(...members.map((member) => member[key])));
      for (const text of [...cells, worst("rms"), worst("form_error")]) append(row, "td", {}, text);
      const choose = () => {
        onChoose(members);
        this.mark(row);
      };
      row.addEventListener("click", choose);
      row.addEventListener("keydown", (event) => event.key === "Enter" && choose());
      return row;
    };
    for (let first = 0; first < features.length; first += Number(features[first].count)) {
      const members = features.slice(first, first + Number(features[first].count));
      const grouped = members.length > 1;
      if (grouped) addRow(members, "group", ["", "holes", formatSize(members[0]), ""]);
      for (const member of members) {
        const named = grouped ? ["", ""] : [member.type, formatSize(member)];
        this.rowOfFace.set(Number(member.face), addRow([member], "", [member.face, ...named, formatPosition(member)]));
      }
    }
  }

  /** Without a row, none is marked. */
  mark(row) {
    for (const other of byId("features").rows) other.classList.toggle("chosen", other === row);
    row?.scrollIntoView({ block: "nearest" });
  }
}

function showRoundings() {
  const roundings = figures.roundings ?? [];
  byId("roundings-section").hidden = roundings.length === 0;
  for (const { what, faces, measured, nominal } of roundings) {
    const row = append(byId("roundings").tBodies[0], "tr");
    const format = (value) => `${Number(value.toPrecision(6))}${what === "angle" ? "°" : ""}`;
    for (const text of [faces.join(", "), what, format(nominal), format(measured)]) append(row, "td", {}, text);
  }
}
