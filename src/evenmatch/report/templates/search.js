{
  const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const rows = [...document.querySelectorAll(".searched tbody tr, #days tbody tr")].map((row) => {
    const names = [...row.cells].slice(0, row.closest("#people") ? 2 : 1);
    return [row, plain(names.map((cell) => cell.textContent).join("\n"))];
  });
  document.getElementById("search")?.addEventListener("input", ({ target }) => {
    const wanted = plain(target.value.trim());
    for (const [row, names] of rows) row.hidden = !names.includes(wanted);
    const found = rows.filter(([row]) => !row.hidden && !row.closest("#days")).length;
    document.getElementById("found").textContent = wanted ? `${found} found` : "";
  });
}
