# Needs Python and make. Without uv on the PATH, a copy goes into .tools/.
UV := $(if $(shell command -v uv),uv,.tools/bin/uv)

.PHONY: run test acceptance lint docs uv

run: uv
	$(UV) run riverflux run config/config.yaml

test: uv
	$(UV) run pytest -n auto --dist worksteal

acceptance: uv
	$(UV) run pytest -n auto -m slow

lint: uv
	$(UV) run ruff check .
	$(UV) run ruff format --check .
	$(UV) run mypy
	$(UV) run lint-imports

docs: uv
	$(UV) run mkdocs build --strict

uv: $(filter .tools/%,$(UV))

.tools/bin/uv:
	python3 -m venv .tools
	.tools/bin/python -m pip install --quiet uv
