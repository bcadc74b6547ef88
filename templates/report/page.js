// Paints the report's timelines as they scroll into view, and filters and orders their rows.
const cycles = Number(document.body.dataset.cycles);
const bucketCycles = Number(document.body.dataset.bucketCycles);
const KERNEL_LAYERS = [
  { colour: "--busy", label: "busy" },
  { colour: "--reading", label: "stalled reading" },
  { colour: "--writing", label: "stalled writing" },
  { colour: "--memory", label: "stalled on memory" },
];
const CABLE_LAYERS = [{ colour: "--use", label: "in use" }];

/** Commas separate the layers. In each, `7*3` stands for three buckets of 7 percent. */
function layersOf(cell) {
  const kinds = cell.closest("#cables") ? CABLE_LAYERS : KERNEL_LAYERS;
  return cell.dataset.series.split(",").map((series, index) => ({
    ...kinds[index],
    percents: series.split(" ").flatMap((run) => {
      const [percent, count = 1] = run.split("*").map(Number);
      return Array(count).fill(percent);
    }),
  }));
}

function paint(cell) {
  const canvas = Object.assign(document.createElement("canvas"), { width: 1536, height: 50 });
  const context = canvas.getContext("2d");
  const edge = (bucket) => Math.round((canvas.width * bucket * bucketCycles) / cycles);
  const stacked = [];
  for (const { colour, percents } of layersOf(cell)) {
    context.fillStyle = getComputedStyle(cell).getPropertyValue(colour);
    percents.forEach((percent, bucket) => {
      // A lone packet, or a moment's work, must still show.
      const least = percent > 0 && stacked[bucket] === undefined ? 5 : 0;
      const height = Math.max(least, (percent * canvas.height) / 100);
      stacked[bucket] = (stacked[bucket] ?? 0) + height;
      context.fillRect(
        edge(bucket),
        canvas.height - stacked[bucket],
        edge(bucket + 1) - edge(bucket),
        height,
      );
    });
  }
  cell.replaceChildren(canvas);
}

// A large cluster has thousands of rows, so a canvas lives only while it is near the screen.
const painter = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting) paint(target);
      else target.replaceChildren();
    }
  },
  { rootMargin: "4000px" },
);
for (const cell of document.querySelectorAll(".timeline")) painter.observe(cell);

const tooltip = document.querySelector("#tooltip");
document.addEventListener("pointermove", ({ target, clientX, clientY }) => {
  const cell = target.closest(".timeline");
  tooltip.hidden = !cell;
  if (!cell) return;
  const { left, width } = cell.getBoundingClientRect();
  const cycle = Math.max(0, Math.min(((clientX - left) / width) * cycles, cycles - 1));
  const bucket = Math.floor(cycle / bucketCycles);
  const [first, end] = [bucket * bucketCycles, Math.min((bucket + 1) * bucketCycles, cycles)];
  tooltip.textContent = [
    `cycles ${first.toLocaleString("en")} to ${end.toLocaleString("en")}`,
    ...layersOf(cell).map(({ label, percents }) => `${label} ${percents[bucket] ?? 0}%`),
  ].join("\n");
  tooltip.style.left = `${clientX + 14}px`;
  tooltip.style.top = `${Math.min(clientY + 14, innerHeight - tooltip.offsetHeight)}px`;
});

const picture = document.querySelector("#cluster svg");
picture.style.setProperty("--drawn-width", `${picture.viewBox.baseVal.width}px`);

const controls = document.querySelector("#kernels form").elements;
const kernelRows = [...document.querySelectorAll("#kernels tbody tr")];
const cableRows = [...document.querySelectorAll("#cables tbody tr")];
const boxes = [...document.querySelectorAll("#cluster .node")];
const rankOf = (box) => /^rank (\d+)$/.exec(box.querySelector("text").textContent)[1];
const isTransport = (row) => Number(row.classList.contains("transport"));
const ORDERS = {
  rank: () => 0,
  kernel: (a, b) =>
    isTransport(a) - isTransport(b) || a.dataset.name.localeCompare(b.dataset.name, "en", { numeric: true }),
  busy: (a, b) => b.dataset.busy - a.dataset.busy,
};

function arrange() {
  const rank = controls.rank.value;
  const isGrouped = controls.grouped.checked && rank === "";
  const isChosen = (row) => rank === "" || row.dataset.ranks.split(" ").includes(rank);
  for (const row of [...kernelRows].sort(ORDERS[controls.order.value])) {
    const label = isGrouped ? row.dataset.standsFor : row.dataset.ranks;
    row.cells[0].textContent = row.cells[0].title = label;
    row.hidden = !label || !isChosen(row) || (isTransport(row) && !controls.transport.checked);
    row.parentElement.append(row);
  }
  const showsAll = rank !== "" || document.querySelector("#cables input")?.checked;
  cableRows.forEach((row, index) => {
    row.hidden = !isChosen(row) || (!showsAll && index >= Number(row.closest("table").dataset.maxRows));
  });
  for (const box of boxes) box.classList.toggle("chosen", rankOf(box) === rank);
}

for (const box of boxes) {
  box.addEventListener("click", () => {
    controls.rank.value = controls.rank.value === rankOf(box) ? "" : rankOf(box);
    arrange();
    document.querySelector("#kernels").scrollIntoView();
  });
}
document.addEventListener("change", arrange);
arrange();
