# `conda env create -f environment.yml`, in a clone. pip brings what pyproject.toml lists, because
# bioconda's `snakemake` package holds pandas below 3.
name: riverflux
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.15
  - pip
  - pip:
      - -e .
