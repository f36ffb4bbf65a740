"""Find one of the paper's files on this computer, or download it."""

import hashlib
import os
from pathlib import Path

from mcwidgets.errors import DataError

ADDRESS = "https://raw.githubusercontent.com/krlennon/mastercurves/cb2cc3567e00fcaf62e145301366960668cb870a/demos/data/"
SHA256 = {
    "tts_plazek.csv": "9f2956362005be78cddffacdfdaf4adcebda2a94015213b5735b7f263c052e9c",
    "emulsions_v2.csv": "66479a29d149ab8fe2c242501cbb501d1817920d21e1c378167608c807f0da18",
    "joshi_modulus_25.csv": "68728fb80bcfe89851514d4cf20f863154ecebc131f4af7d7db62bae80f554a6",
    "MSD_MAX1.csv": "a14dc76482c6a2f75b52a40e46fb006b3243c77d5c457defddb2d18f66842342",
}
_TIMEOUT_SECONDS = 10


class Unavailable(DataError):
    """The file is not on this computer and could not be downloaded."""


def locate(filename: str) -> Path:
    """The published file, checked against its hash: from MCWIDGETS_DATA, the cache, or the network."""
    import pooch  # slow to import, and the generated examples do not need it

    url = (os.environ.get("MCWIDGETS_DATA_URL") or ADDRESS).rstrip("/") + "/" + filename
    cache = Path(os.environ.get("MCWIDGETS_CACHE") or pooch.os_cache("mcwidgets")).expanduser()
    own = Path(folder).expanduser() if (folder := os.environ.get("MCWIDGETS_DATA")) else None

    for path in [own / place / filename for place in ("", "original", "paper/original")] if own else []:
        if path.is_file():
            if not _is_intact(path):
                raise DataError(f"{path} differs from the published file. Replace it with {url}.")
            return path
    if _is_intact(cache / filename):
        return cache / filename

    if os.environ.get("MCWIDGETS_OFFLINE", "").lower() not in ("", "0", "false", "no"):
        cause = "MCWIDGETS_OFFLINE forbids downloading it"
    else:
        downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
        try:
            return Path(pooch.retrieve(url, SHA256[filename], filename, cache, downloader=downloader))
        except OSError as error:  # the errors of requests are among these
            cause = f"the download failed ({type(error).__name__})"
        except ValueError:
            cause = "what was downloaded is not the published file"
    raise Unavailable(
        f"{filename} is not on this computer, and {cause}. Get it from {url} and put it in "
        f"{own or cache}, or in a folder that you name in the environment variable MCWIDGETS_DATA."
    )


def _is_intact(path: Path) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == SHA256[path.name]
