# The dependencies of pyproject.toml, for conda. Then: pip install --no-deps -e .
name: riverflux
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - jinja2>=3.1
  - jsonschema>=4.18
  - matplotlib>=3.10
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=3.0
  - plotly>=6
  - pyarrow>=20
  - pyyaml>=6.0
  - scipy>=1.15
  - snakemake>=9.27,<10
  - threadpoolctl>=3.5
  - pip
