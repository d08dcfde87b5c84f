"""The manual where there is no build: the same pages, theme and hooks, without MkDocs."""

import html
import inspect
import re
import runpy
from pkgutil import resolve_name
from typing import Any

import jinja2
import markdown
import yaml

from ._manual import DOCS, RECIPE

_API_ENTRY = re.compile(r"^::: (\S+)\n    options:\n      (\w+).*$", re.MULTILINE)
_LINK_TO_PAGE = re.compile(r'(?<=href=")([\w-]+)\.md(?=[#"])')


def rendered_manual() -> dict[str, bytes]:
    """What ``manual_files`` gives, but for an API reference that is the plain text of ``help()``."""
    config = yaml.safe_load((RECIPE / "mkdocs.yml").read_text(encoding="utf-8").replace("!ENV ", ""))
    hooks = runpy.run_path(str(RECIPE / "hooks.py"))
    toc = next(each for each in config["markdown_extensions"] if "toc" in each)
    converter = markdown.Markdown(extensions=["fenced_code", "tables", "toc"], extension_configs=toc)

    pages: dict[str, dict[str, Any]] = {}
    for path in DOCS.glob("*.md"):
        text = path.read_text(encoding="utf-8")
        content = converter.reset().convert(_API_ENTRY.sub(_api_entry, hooks["on_page_markdown"](text)))
        pages[path.name] = {
            "url": f"{path.stem}.html",
            "title": text.partition("\n")[0].removeprefix("# "),
            "content": _LINK_TO_PAGE.sub(r"\1.html", content),
            "toc": [{"url": f"#{each['id']}", "title": each["name"]} for each in vars(converter)["toc_tokens"]],
        }

    theme = RECIPE / "theme"
    template = jinja2.Template((theme / "main.html").read_text(encoding="utf-8"))
    groups = {title: names for group in config["nav"] for title, names in group.items() if isinstance(names, list)}
    files = {path.relative_to(DOCS).as_posix(): path.read_bytes() for path in DOCS.rglob("*.png")}
    files |= {name: (theme / name).read_bytes() for name in ("manual.css", "manual.js")}
    for name, page in pages.items():
        nav = [
            {"title": title, "children": [pages[each] | {"active": each == name} for each in names]}
            for title, names in groups.items()
        ]
        files[page["url"]] = template.render(page=page, nav=nav).encode()
    return files


def _api_entry(entry: re.Match[str]) -> str:
    path, owner = entry[1], resolve_name(entry[1])
    members = {path: owner}
    if inspect.isclass(owner) and entry[2] == "inherited_members":
        functions = inspect.getmembers(owner, lambda member: inspect.isfunction(member) or isinstance(member, property))
        members |= {f"{path}.{name}": member for name, member in functions if not name.startswith("_")}
    texts = {name: html.escape(inspect.getdoc(member) or "") for name, member in members.items()}
    return "\n\n".join(
        f'<h3 id="{name}">{name.removeprefix("pyfilters.")}</h3>\n\n<pre>{text}</pre>' for name, text in texts.items()
    )
