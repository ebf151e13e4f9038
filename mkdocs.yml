site_name: riverflux
# So that the site also opens from a folder, without a server or a network.
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
extra_css: [manual.css]
exclude_docs: |
  *.py
  /tutorial/results/
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Start:
      - install.md
      - Tutorial: tutorial.md
  - How to:
      - Download a USGS river: download.md
      - Prepare your tables: inputs.md
      - Read agencies' files: agency-files.md
      - Choose a method: choosing-a-method.md
      - Find a trend: trends.md
      - Test a target: targets.md
      - Find the sources: sources.md
      - Compare sites: analysis.md
      - From a logger to a load: logger-to-load.md
      - Use sensors: sensors.md
      - What sensors add: sensor-accuracy.md
      - Plan sampling: advice.md
      - Work in Python: python.md
      - Run a large network: scale.md
  - Reference:
      - Commands: commands.md
      - Config: config.md
      - File formats: file-formats.md
      - Data checks: checks.md
      - The page and the workbook: report.md
      - Result files: results.md
      - Results of comparisons: analysis-results.md
      - Results of simulations: sampling-results.md
      - Flags: flags.md
      - Glossary: glossary.md
  - Explanations:
      - From samples to loads: methods.md
      - Filling gaps in flow: filling.md
      - The recommended model: recommended.md
      - WRTDS and LOADEST: agency-methods.md
      - Accuracy: accuracy.md
      - Sampling error: sampling-error.md
  - The papers:
      - The Danshui, rerun: danshui.md
      - Findings on sampling: sampling-findings.md
      - Their tables and figures: papers.md
  - Development:
      - architecture.md
      - contributing.md
