"""Users' names, made safe for a path."""

import hashlib
import re

_UNSAFE = re.compile(r"[^\w. -]|^[. -]|[. ]$")
MAX_BYTES = 120


def file_name(name: str) -> str:
    """Return a name as one path component. Different names stay different."""
    safe = _UNSAFE.sub(lambda found: _escape(found.group()), name)
    if len(safe.encode()) <= MAX_BYTES:
        return safe
    start = safe.encode()[: MAX_BYTES - 13].decode(errors="ignore")
    return f"{start}-{hashlib.sha256(name.encode()).hexdigest()[:12]}"


def _escape(character: str) -> str:
    # Not "%", which Slurm and browsers would expand.
    return "".join(f"~{byte:02X}" for byte in character.encode(errors="surrogatepass"))
