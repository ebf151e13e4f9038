"""The project's documents, for the tests that keep them true."""

import re

from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def code_words():
    """Return every word that some page sets as code."""
    text = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    spans = re.findall(
        r"`([^`]+)`", re.sub(r"^```.*?^```", "", text, flags=re.DOTALL | re.MULTILINE)
    )
    return {word for span in spans for word in re.findall(r"\w+(?:\.\w+)*", span)}
