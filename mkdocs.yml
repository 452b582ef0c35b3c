site_name: nvmodels
theme:
  name: readthedocs
  highlightjs: false
validation:
  anchors: warn
  omitted_files: warn
nav:
  - Overview: index.md
  - Tutorials:
      - tutorials/extra-moments.md
      - tutorials/check-a-formula.md
      - tutorials/new-set.md
  - One decision:
      - models.md
      - moments.md
      - sets.md
      - criteria.md
      - assembly.md
      - programs.md
  - Games:
      - spillover.md
      - proportional.md
  - Data:
      - histories.md
      - studies.md
      - plots.md
  - Verification:
      - verify.md
      - errata.md
  - Reference:
      - reference.md
      - method.md
      - benchmarks.md
      - architecture.md
