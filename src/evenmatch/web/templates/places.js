{
  const byId = (id) => document.getElementById(id);
  const cellsOf = (column) => [...document.querySelectorAll(`.places input[data-column="${column}"]`)];
  const announce = (field) => field.dispatchEvent(new Event("change", { bubbles: true }));

  document.addEventListener("input", ({ target }) => {
    if (target.id === "places-paste") byId("places-paste-at").value = "";
  });

  document.addEventListener("click", ({ target }) => {
    if (target.name === "places-page") byId("places-scroll").scrollTop = 0;
  });

  // The server reads a block, since it knows the names and the rows that are not shown.
  document.addEventListener("paste", (event) => {
    const cell = event.target;
    if (!cell.matches?.("#places-table input")) return;
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\r\n]/.test(text.replace(/[\r\n]+$/, ""))) return;
    event.preventDefault();
    cell.value = cell.defaultValue;
    byId("places-paste").value = text;
    byId("places-paste-at").value = (cell.dataset.every ? cellsOf(cell.dataset.every)[0] : cell).id;
    announce(byId("places-paste"));
  });

  // As in a spreadsheet, the arrows and Enter move within a column.
  document.addEventListener("keydown", (event) => {
    const cell = event.target, column = cell.dataset?.column ?? cell.dataset?.every;
    const step = { ArrowDown: 1, ArrowUp: -1, Enter: event.shiftKey ? -1 : 1 }[event.key];
    if (!column || !step || !cell.closest(".places")) return;
    if (event.isComposing || event.altKey || event.ctrlKey || event.metaKey) return;
    const cells = [byId(`places-every-${column}`), ...cellsOf(column)].filter(Boolean);
    const next = cells[cells.indexOf(cell) + step];
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.select();
  });
}
