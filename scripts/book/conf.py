"""Sphinx's settings for the book."""

import os
import sys

sys.path.append(os.path.dirname(__file__))

project = html_title = "GlioPINN"
extensions = ["myst_nb", "mathematics"]
highlight_language = "text"
smartquotes = False

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4

html_math_renderer = "katex"
html_theme = "sphinx_book_theme"
html_theme_options = {
    "use_download_button": False,
    "use_fullscreen_button": False,
    "navbar_persistent": [],
    "footer_content_items": ["extra-footer.html"],
    "extra_footer": "A research model, not for clinical use. The model and the method are those of "
    'Forero-Hernández and Villamizar-Roa, <a href="https://arxiv.org/abs/2608.18974">'
    "arXiv 2608.18974</a>.",
}
html_context = {"default_mode": "auto"}
templates_path = ["templates"]
html_static_path = ["static"]
html_css_files = ["book.css"]
html_favicon = "static/icon.svg"
html_copy_source = False
html_use_index = False
