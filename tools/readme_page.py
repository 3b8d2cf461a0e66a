"""A hook of MkDocs that makes the README the first page of the site."""

from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).resolve().parents[1]


def on_files(files, config):
    for page, source in ("index.md", "README.md"), ("contributing.md", "CONTRIBUTING.md"):
        text = (
            (ROOT / source)
            .read_text()
            .replace("](docs/", "](")
            .replace("](CONTRIBUTING.md", "](contributing.md")
        )
        files.append(File.generated(config, page, content=text))
    return files
