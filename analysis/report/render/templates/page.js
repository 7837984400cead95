"use strict";
const LONG = 40;  // a longer table gets a filter, and only this many of its rows are printed
const byText = new Intl.Collator(undefined, { numeric: true }).compare;

function compare(a, b) {
  const [x, y] = [a, b].map((cell) => Number(cell.dataset.key));
  if (Number.isNaN(x) || Number.isNaN(y)) return byText(a.textContent, b.textContent);
  return (x > y) - (x < y);
}

function markForPrint(body) {
  let shown = 0;
  for (const row of body.rows) row.classList.toggle("beyond-print", !row.hidden && ++shown > LONG);
}

function sort(table, head) {
  const body = table.tBodies[0], column = head.cellIndex, rows = [...body.rows];
  const before = head.getAttribute("aria-sort");
  const descending = before ? before === "ascending" : "key" in rows[0].cells[column].dataset;
  for (const other of head.parentElement.cells) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", descending ? "descending" : "ascending");
  rows.sort((a, b) => compare(a.cells[column], b.cells[column]) * (descending ? -1 : 1));
  body.replaceChildren(...rows);
  markForPrint(body);
}

function equipLongTable(table) {
  const body = table.tBodies[0];
  const filter = document.createElement("input"), note = document.createElement("p");
  Object.assign(filter, { type: "search", className: "filter", placeholder: "Filter rows" });
  filter.setAttribute("aria-label", filter.placeholder);
  filter.addEventListener("input", () => {
    const wanted = filter.value.toLowerCase();
    for (const row of body.rows) row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted);
    markForPrint(body);
  });
  note.className = "note in-print";
  note.textContent = `At most ${LONG} of ${body.rows.length} rows are printed.`;
  table.parentElement.before(filter);
  table.parentElement.after(note);
  markForPrint(body);
}

for (const table of document.querySelectorAll("table")) {
  for (const head of table.tHead.rows[0].cells) head.addEventListener("click", () => sort(table, head));
  if (table.tBodies[0].rows.length > LONG) equipLongTable(table);
}
