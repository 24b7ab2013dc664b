"""The page's words. Each TOML file here is one language, and all have the keys of `en.toml`."""

import tomllib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from markupsafe import Markup
from werkzeug.datastructures import LanguageAccept

LANGUAGES = ("en", "ja")
"""The first is for a browser that asks for none of them."""


class Strings:
    def __init__(self, language: str) -> None:
        self.language = language
        text = files(__name__).joinpath(f"{language}.toml").read_text(encoding="utf-8")
        self.tables = tomllib.loads(text)

    def __call__(self, key: str, **values: object) -> str:
        """The string `table.name` with its `{places}` filled. A name in `_html` is markup."""
        table, name = key.split(".")
        text = self.tables[table][name]
        return (Markup(text) if name.endswith("_html") else text).format(**values)

    def for_scripts(self, tables: Iterable[str]) -> dict[str, dict[str, object]]:
        """Those tables without their markup, which no script may put into the page."""
        return {
            table: {k: text for k, text in self.tables[table].items() if not k.endswith("_html")}
            for table in tables
        }


_strings = cache(Strings)


def strings_for(accepted: LanguageAccept) -> Strings:
    """Of the browser's first language that there are strings for, whatever its region."""
    wanted = (tag.partition("-")[0].lower() for tag, quality in accepted if quality > 0)
    return _strings(next((tag for tag in wanted if tag in LANGUAGES), LANGUAGES[0]))
