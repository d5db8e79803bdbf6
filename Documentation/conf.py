# SPDX-License-Identifier: GPL-2.0
project: str = "pathmm"
copyright: str = "The pathmm contributors"
highlight_language: str = "none"
# Smart quotes would turn the dashes of an option into one.
smartquotes: bool = False
html_show_sourcelink: bool = False
html_theme_options: dict[str, str] = {"page_width": "1100px"}
