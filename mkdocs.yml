site_name: mdd
site_description: Exact reliability analysis of multi-state systems
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
extra_css: [style.css]
exclude_docs: "*.py"
validation:
  omitted_files: warn
  anchors: warn
markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [build/reference]
          options:
            docstring_style: numpy
            docstring_options: { warnings: false }
            docstring_section_style: list
            heading_level: 3
            inherited_members: true
            members: false
            members_order: source
            merge_init_into_class: true
            show_bases: false
            show_if_no_docstring: true
            show_root_full_path: false
            show_root_heading: true
            show_source: false
nav:
  - index.md
  - tutorial.md
  - Recipes:
      - recipes/block-diagram.md
      - recipes/fault-tree-in-a-spreadsheet.md
      - recipes/network.md
      - recipes/damage-frequency.md
      - recipes/monitoring-history.md
      - recipes/safety-function.md
      - recipes/generation-adequacy.md
      - recipes/what-to-check-first.md
      - recipes/where-the-money-goes.md
  - Files:
      - formats.md
      - formats/toml.md
      - formats/fault-trees.md
      - formats/open-psa.md
      - formats/networks.md
      - formats/truth-tables.md
      - formats/logs.md
      - formats/spreadsheets.md
      - formats/saved.md
  - Questions:
      - measures.md
      - time-and-uncertainty.md
      - equipment.md
      - totals.md
      - decisions.md
      - reconstruction.md
      - attributes.md
      - large-models.md
  - Tools:
      - command.md
      - reports.md
      - json.md
      - engine.md
  - Reference:
      - reference/index.md
      - reference/models.md
      - reference/measures.md
      - reference/time.md
      - reference/decisions.md
      - reference/reconstruction.md
      - reference/output.md
      - reference/engine.md
  - The project:
      - performance.md
      - architecture.md
      - contributing.md
