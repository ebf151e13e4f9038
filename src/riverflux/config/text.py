"""Read a config file with every value as text; the schema decides what is a number."""

from pathlib import Path
from typing import Any

import yaml

from riverflux.errors import InputError


def read_yaml(path: str | Path) -> Any:
    """Return nested dicts, lists and strings, so that `01573000` and `NO` stay as written."""
    try:
        return yaml.load(Path(path).read_bytes(), Loader=yaml.BaseLoader)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the config file's path.") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path} is not valid YAML: {error}") from None
