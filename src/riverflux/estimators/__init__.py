"""Load estimators. `registry` lists them; `contract` says what each takes and gives."""
