site_name: pyfilters
docs_dir: !ENV PYFILTERS_DOCS
# Plain file names need no directory index, which some hosts and the offline cache lack.
use_directory_urls: false
strict: true
exclude_docs: |
  *.py
  *.ipynb
  __pycache__/

theme:
  name: null
  custom_dir: theme

nav:
  - Start: index.md
  - Using the app:
      - tour.md
      - examples.md
      - choosing-a-filter.md
      - cleaning.md
      - ends-and-gaps.md
      - grids.md
      - files.md
      - formats.md
      - classroom.md
  - Taking it away:
      - library.md
      - command.md
      - export.md
  - Reference:
      - filters.md
      - api.md
      - link-format.md
      - glossary.md
      - performance.md
  - Developing:
      - architecture.md
      - build.md

validation:
  nav:
    omitted_files: warn
  links:
    anchors: warn
    unrecognized_links: ignore # the links that open an example in the app

hooks:
  - hooks.py

markdown_extensions:
  - toc:
      permalink: "#"
      toc_depth: 2-3
  - pymdownx.highlight:
      use_pygments: false
  - pymdownx.superfences

plugins:
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [docstrings.py]
            docstring_style: numpy
            docstring_options:
              warnings: false
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            merge_init_into_class: true
            show_bases: false
            show_labels: false
            show_source: false
