"""The small language in which a ledger says where our value is found.

`yields(group="upstream").yield_kg_km2` is a column of the rows that match, by site where the table
has sites. Arithmetic, comparisons and the functions below combine such columns. Nothing is run
as Python.
"""

import ast
import operator
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from riverflux.core.errors import InputError
from riverflux.yields.models import choices

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "min": lambda column: column.min(),
    "max": lambda column: column.max(),
    "mean": lambda column: column.mean(),
    "sum": lambda column: column.sum(min_count=1),
    "log10": np.log10,
    "slope": lambda y, x: y.cov(x) / x[y.reindex(x.index).notna()].var(),
    "sites": lambda holds: " ".join(sorted(holds.index[holds])) or ("none" if len(holds) else ""),
}


class Results:
    """Result tables by name, and the values of expressions on them."""

    def __init__(self, tables: Mapping[str, pd.DataFrame]) -> None:
        self._tables = {
            name: {column: table[column].to_numpy() for column in table}
            for name, table in tables.items()
        }

    def value(self, expression: str, cells: Mapping[str, Any]) -> float | str:
        """Return the one value of an expression, or NaN if it finds none. Names are `cells`."""
        try:
            with np.errstate(all="ignore"):
                found = self._evaluate(ast.parse(expression.strip(), mode="eval").body, cells)
        except InputError as error:
            raise InputError(f"`{expression}`: {error}") from None
        except (SyntaxError, TypeError, ValueError, AttributeError, RecursionError) as error:
            raise InputError(f"`{expression}` cannot be worked out: {error}.") from None
        if isinstance(found, pd.Series):
            if len(found) > 1:
                raise InputError(f"`{expression}` gives {len(found)} values. Narrow it to one.")
            found = found.iloc[0] if len(found) else np.nan
        return (found or np.nan) if isinstance(found, str) else float(found)

    def _evaluate(self, node: ast.expr, cells: Mapping[str, Any]) -> Any:
        def inner(part: ast.expr) -> Any:
            return self._evaluate(part, cells)

        match node:
            case ast.Constant(str() as text):
                return text
            case ast.Constant(int() | float() as number):
                return np.float64(number)
            case ast.Name(name):
                return _pick(cells, name, "column of the printed table")
            case ast.List(items):
                return [inner(item) for item in items]
            case ast.UnaryOp(ast.USub(), operand):
                return -_number(inner(operand))
            case ast.Compare(left, [ast.Gt() | ast.Lt() as order], [right]):
                # A site without a value is on neither side.
                excess = pd.Series(inner(left), dtype=float) - _number(inner(right))
                return excess.dropna() > 0 if isinstance(order, ast.Gt) else excess.dropna() < 0
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return _OPERATORS[type(sign)](_number(inner(left)), _number(inner(right)))
            case ast.Attribute(ast.Call(ast.Name(table), [], filters), column):
                return self._column(table, column, {f.arg: inner(f.value) for f in filters})
            case ast.Call(ast.Name(function), arguments, []):
                return _pick(_FUNCTIONS, function, "function")(*map(inner, arguments))
        raise InputError(f"`{ast.unparse(node)}` is not understood. Write table(key=value).column.")

    def _column(self, name: str, column: str, filters: Mapping[Any, Any]) -> pd.Series:
        table = _pick(self._tables, name, "table")
        values = _pick(table, column, f"column of {name}")
        rows = np.ones(len(values), bool)
        for key, wanted in filters.items():
            cells = _pick(table, key, f"column of {name}")
            options = wanted if isinstance(wanted, list) else [wanted]
            rows &= np.isin(cells, np.array(options, float if cells.dtype.kind in "if" else object))
        return pd.Series(values[rows], index=table["site"][rows] if "site" in table else None)


def _pick(known: Mapping[str, Any], name: str, kind: str) -> Any:
    if name not in known:
        raise InputError(f"{name!r} is no {kind}. {choices(name, list(known)) if known else ''}")
    return known[name]


def _number(value: Any) -> Any:
    """Make a printed cell a number, and a column of one row too, so that it meets any other."""
    if isinstance(value, pd.Series) and len(value) < 2:
        return np.float64(value.iloc[0] if len(value) else np.nan)
    return value.astype(float) if isinstance(value, pd.Series) else np.float64(value)
