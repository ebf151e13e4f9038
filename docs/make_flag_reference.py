"""Write docs/flags.md from the registry in src/riverflux/core/flags."""

from pathlib import Path

from riverflux.core.flags import CODES, Severity

INTRODUCTION = """\
# Flags

A `flags` cell lists what to know about a row, as `code: words`, with `; ` between entries. The
codes stay from release to release; the words may change.
"""
HEADINGS = {
    Severity.NO_VALUE: "Why there is no number",
    Severity.SERIOUS: "The number may be far off",
    Severity.CAUTION: "The number is less sure than usual",
    Severity.NOTE: "How the number was made",
}


def page():
    lines = [INTRODUCTION]
    for severity, heading in HEADINGS.items():
        lines += [f"## {heading}\n", "| Code | Meaning |", "|---|---|"]
        lines += [
            f"| `{c}` | {text} |" for c, (own, text) in sorted(CODES.items()) if own == severity
        ]
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).with_name("flags.md").write_text(page(), encoding="utf-8")
