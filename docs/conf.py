"""Sphinx's settings. `make docs` builds the site."""

import re
import sys
from pathlib import Path

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS.parent))

import mcwidgets  # noqa: E402
from docs.tools import notebooks, reference  # noqa: E402

project, release, author = "mcwidgets", mcwidgets.__version__, "The mcwidgets developers"
copyright = author
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]
html_theme, html_title = "furo", f"mcwidgets {release}"
html_static_path, html_css_files = ["static"], ["site.css"]
default_role = "code"
myst_heading_anchors = 3
nb_execution_mode = "off"  # `notebooks` has run them
autosummary_generate = False  # `reference` has written the pages
autosummary_filename_map = reference.FILE_NAMES
maximum_signature_line_length = 90
python_display_short_literal_types = True
python_use_unqualified_type_names = True
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"


def within_the_site(app, name, source):
    """Links that lead out of docs/ in the repository."""
    source[0] = re.sub(r"\]\(\.\./CONTRIBUTING\.md", "](contributing.md", source[0])


def setup(app):
    reference.write(DOCS / "api")
    notebooks.write(DOCS / "notebooks")
    app.connect("source-read", within_the_site)
