title: Activity recognition with hidden Markov models
author: the lar-book contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [lar_book, results, solutions, "**.ipynb_checkpoints"]
bibtex_bibfiles: [references.bib]

repository:
  url: "" # the project's address; once it is set, pages get launch buttons
  path_to_book: book
  branch: main

execute:
  execute_notebooks: force # committed notebooks hold no charts
  timeout: 900
  stderr_output: error

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

sphinx:
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.autosummary, sphinx.ext.napoleon, sphinx-mathjax-offline, lar_book.site]
  config:
    autodoc_default_options:
      members: true
      member-order: bysource
      exclude-members: set_fit_request, set_partial_fit_request, set_predict_request, set_predict_proba_request, set_score_request
    autodoc_typehints: none # the docstrings give types with their shapes
    autosummary_generate: false # only its tables are used
    add_module_names: false
    default_role: code
    napoleon_use_ivar: true
    napoleon_use_rtype: false
    nitpick_ignore_regex: [["py:.*", ".*"]] # types such as "array of shape (T, N)" have no page
    bibtex_reference_style: author_year
    html_context: {default_mode: auto}
    myst_heading_anchors: 3
    nb_code_prompt_show: Show solution
    nb_code_prompt_hide: Hide solution
    nb_execution_show_tb: true
    nb_merge_streams: true
    nb_ipywidgets_js: {} # would fetch require.js from another host
    nb_mime_priority_overrides: [[html, application/vnd.jupyter.widget-view+json, null]]
