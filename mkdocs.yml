site_name: foldless
site_description: Design, check and decode DNA sequences that do not fold back on themselves or bind each other
use_directory_urls: false
hooks: [tools/site_pages.py]
extra_css: [tables.css]

nav:
  - Start: index.md
  - Guides:
      - Index kits: guides/index-kits.md
      - Sample sheets: guides/sample-sheets.md
      - Barcodes: guides/barcodes.md
      - Primers: guides/primers.md
      - Amplified libraries: guides/amplicons.md
      - Probes: guides/probes.md
      - Systems of strands: guides/systems.md
      - Checking and folding: guides/checking.md
      - Demultiplexing: guides/demultiplexing.md
      - Storage: guides/storage.md
  - Reference:
      - reference/rules.md
      - reference/files.md
      - reference/results.md
      - reference/limits.md
      - reference/python.md
      - reference/storage-format.md
      - reference/glossary.md
  - How it works:
      - model.md
      - search.md
      - paper.md
      - benchmarks.md
      - comparison.md
      - architecture.md
      - contributing.md

theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 2

validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
