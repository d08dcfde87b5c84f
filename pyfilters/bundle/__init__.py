"""Builds the static site and the single file from the page's shell and the pinned runtime, and serves them."""

from ._panel import component_script, panel_asset, theme_sheet
from ._places import BuildError
from ._serve import serve
from ._site import build_site, cached_site

__all__ = ["BuildError", "build_site", "cached_site", "component_script", "panel_asset", "serve", "theme_sheet"]
