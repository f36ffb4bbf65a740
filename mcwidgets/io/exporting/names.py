"""The names of downloaded files."""

from __future__ import annotations

import re
import unicodedata

# With room for the rest within the 255 bytes of a file's name, and the 260 characters of a path on Windows.
LONGEST_SAMPLE_IN_BYTES = 80


def file_name(sample: str, name: str) -> str:
    """`name` with the sample's in front, in a form that every system accepts: "PS-145_report.html".

    Dots go too, since Windows takes "con.1_report.html" for a device.
    """
    words = "".join(
        letter if unicodedata.category(letter)[0] in "LMN" or letter in "-+" else " "
        for letter in unicodedata.normalize("NFC", sample)
    )
    joined = re.sub(r"[ -]+", "-", words).strip("-+")
    prefix = joined.encode()[:LONGEST_SAMPLE_IN_BYTES].decode(errors="ignore").rstrip("-")
    return f"{prefix}_{name}" if prefix else name
