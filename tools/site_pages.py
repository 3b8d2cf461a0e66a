"""Hooks of MkDocs: they add the pages that lie outside docs/, and the API as its docstrings describe it."""

import inspect
import re
from pathlib import Path

from mkdocs.structure.files import File

import foldless

ROOT = Path(__file__).resolve().parents[1]
METHODS = ("decode", "report", "sample_sheet", "table", "to_dict")


def on_files(files, config):
    for page, source in ("index.md", "README.md"), ("contributing.md", "CONTRIBUTING.md"):
        text = (
            (ROOT / source).read_text().replace("](docs/", "](").replace("](CONTRIBUTING", "](contributing")
        )
        files.append(File.generated(config, page, content=text))
    return files


def on_page_markdown(markdown, page, **_):
    if page.file.src_uri != "reference/python.md":
        return markdown
    entries = []
    for name in sorted(foldless.__all__, key=lambda name: name[0].isupper()):
        entries.append(_entry("##", name, member := getattr(foldless, name)))
        methods = (method for method in METHODS if inspect.getdoc(vars(member).get(method)))
        entries += [_entry("###", f"{name}.{method}", getattr(member, method)) for method in methods]
    return "\n\n".join([markdown, *entries])


def _entry(level, name, member):
    """Each section of the docstring, such as Args, becomes a list."""
    text = inspect.getdoc(member)
    is_called = inspect.isfunction(member) or (inspect.isclass(member) and "Args:" in text)
    text = re.sub(r"^(\w+):$", r"**\1**\n", re.sub(r"\n {8}", " ", text), flags=re.MULTILINE)
    text = re.sub(r"^ {4}([\w*, ]+): ", r"- `\1`: ", text, flags=re.MULTILINE).replace("\n    ", "\n")
    return f"{level} {name}\n\n{_signature(name, member) if is_called else ''}{text}"


def _signature(name, member):
    parameters = inspect.signature(member).parameters.values()
    bare = [one.replace(annotation=one.empty) for one in parameters if one.name != "self"]
    return f"`{name}{inspect.Signature(bare)}`\n\n"
