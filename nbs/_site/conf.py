"""Sphinx settings for the site. `make_site.py` prepares the pages that they apply to."""

project = "pwl_nb"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx.ext.mathjax",
    "sphinx_math_dollar",
    "sphinx-mathjax-offline",
]

nb_execution_mode = "off"  # the site shows the stored outputs; `make test` is what runs the book
nb_code_prompt_show, nb_code_prompt_hide = "Show the solution", "Hide the solution"
nb_merge_streams = True
nb_render_markdown_format = "myst"
myst_enable_extensions = ["amsmath", "dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4

default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give shapes, which say more
autodoc_preserve_defaults = True
# As plain lists, since an entry may name several things at once, and a shape such as (M, p) is no cross-reference.
napoleon_custom_sections = [(section, "params_style") for section in ("Parameters", "Attributes")]
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "pwl_nb"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = ["book.js"]
html_show_copyright = False
html_copy_source = False
