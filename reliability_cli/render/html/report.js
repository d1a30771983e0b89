for (const header of document.querySelectorAll("table.sortable th")) {
  header.addEventListener("keydown", event => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    header.click();
  });
  header.addEventListener("click", () => {
    const isNumber = header.classList.contains("number");
    const before = header.getAttribute("aria-sort");
    const descending = before ? before === "ascending" : isNumber;
    for (const other of header.parentNode.children) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", descending ? "descending" : "ascending");
    const body = header.closest("table").tBodies[0];
    const rows = [...body.rows].sort((upper, lower) => {
      const [a, b] = [upper, lower].map(row => row.cells[header.cellIndex]);
      const order = isNumber ? a.dataset.rank - b.dataset.rank
        : a.textContent.localeCompare(b.textContent, undefined, {numeric: true});
      return descending ? -order : order;
    });
    for (const row of rows) body.append(row);
  });
}

for (const form of document.querySelectorAll("form.search")) {
  const symbols = [...form.parentNode.querySelectorAll(".symbol")];
  const words = symbols.map(symbol => symbol.querySelector("title").textContent.toLowerCase());
  const [input, output] = [form.querySelector("input"), form.querySelector("output")];
  let matches = [], position = 0;
  const show = () => {
    const marked = new Set(matches);
    for (const symbol of symbols) {
      symbol.classList.toggle("found", marked.has(symbol));
      symbol.classList.toggle("current", symbol === matches[position]);
    }
    if (matches.length) output.value = `${position + 1} of ${matches.length}`;
    else output.value = input.value ? "Not found" : "";
    matches[position]?.scrollIntoView({block: "center"});
  };
  input.addEventListener("input", () => {
    const wanted = input.value.trim().toLowerCase();
    matches = wanted ? symbols.filter((_, index) => words[index].includes(wanted)) : [];
    position = 0;
    show();
  });
  form.addEventListener("submit", event => {
    event.preventDefault();
    position = (position + 1) % Math.max(matches.length, 1);
    show();
  });
}
