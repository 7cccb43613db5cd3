// Sorts and filters each table. All rows are kept as data, and only those on show become elements.
const MOST_PRINTED = 5000; // rows of a table: about a hundred sheets of paper
const collator = new Intl.Collator(undefined, { numeric: true });
const asNumber = (text) => (text === "" ? -Number.MAX_VALUE : parseFloat(text));

for (const section of document.querySelectorAll(".listing")) {
  const rows = JSON.parse(section.querySelector("script").textContent);
  const headers = [...section.querySelectorAll("th")];
  const filter = section.querySelector("input");
  const more = section.querySelector(".more");
  let shown = Number(section.dataset.shown);

  const element = (row) => {
    const line = document.createElement("tr");
    row.forEach((text, column) => {
      Object.assign(line.insertCell(), { textContent: text, className: headers[column].className });
    });
    return line;
  };

  const show = () => {
    const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    const found = rows.filter((row) => words.every((word) => row.join(" ").toLowerCase().includes(word)));
    const visible = found.slice(0, shown);
    const lines = document.createDocumentFragment();
    visible.forEach((row) => lines.append(element(row)));
    section.querySelector("tbody").replaceChildren(lines);
    more.hidden = visible.length === found.length;
    const counts = `${visible.length.toLocaleString("en")} of ${found.length.toLocaleString("en")}`;
    section.querySelector("[role=status]").textContent = words.length
      ? `Showing ${counts} matching rows.`
      : more.hidden ? "" : `Showing ${counts} rows.`;
  };

  headers.forEach((header, column) => {
    header.addEventListener("click", () => {
      const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      const compare = header.className === "number" ? (a, b) => asNumber(a) - asNumber(b) : collator.compare;
      rows.sort((a, b) => sign * compare(a[column], b[column]));
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      show();
    });
  });
  filter.addEventListener("input", show);
  more.addEventListener("click", () => {
    shown *= 10;
    show();
  });
  addEventListener("beforeprint", () => {
    shown = Math.max(shown, MOST_PRINTED);
    show();
  });
  filter.hidden = false;
  show();
}
