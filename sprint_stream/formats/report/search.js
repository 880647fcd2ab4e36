// Shows the rows of the table of pairs that hold every word typed.
const search = document.getElementById("search");
if (search) {
  const matches = document.getElementById("matches");
  const rows = Array.from(document.querySelectorAll("#pairs tbody tr"), (row) => ({
    row,
    text: Array.from(row.querySelectorAll("td:not(.number)"), (cell) => cell.textContent)
      .join(" ")
      .toLowerCase(),
  }));

  const filter = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    let shown = 0;
    for (const { row, text } of rows) {
      row.hidden = !words.every((word) => text.includes(word));
      if (!row.hidden) shown += 1;
    }
    matches.textContent = `${shown.toLocaleString("en")} of ${rows.length.toLocaleString("en")}`;
  };
  search.addEventListener("input", filter);
  filter();
}
