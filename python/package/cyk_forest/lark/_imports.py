"""Finding the files of `%import` where Lark does."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterable
from typing import Any

from lark.load_grammar import PackageResource, stdlib_loader

BUILT_IN = ("common.lark", "unicode.lark")
NO_FILE = "<string>"


class Imports:
    """Looks in `import_paths`, beside the importing file, and among Lark's own grammars.

    It keeps what it has found, so that its pickle needs no files. Calling it makes it one of Lark's
    loaders.
    """

    def __init__(self, source_path: Any, import_paths: Iterable[Any]) -> None:
        self._import_paths = list(import_paths)
        self._first_folder = _folder_of(source_path)
        # By the folder of a relative import, and the path: where the file is, and its text.
        self._found: dict[tuple[Any, str], tuple[Any, str]] = {}
        # The same by the name that the reader has for it.
        self._named: dict[str, tuple[Any, str]] = {}

    def __call__(self, folder: Any, path: str) -> tuple[Any, str]:
        key = folder, os.path.normpath(path)
        if key not in self._found:
            self._found[key] = self._search(*key)
        return self._found[key]

    def find(self, path: str, importer: str | None) -> str | None:
        """The name to load for an import; `None` for a module that the reader has built in."""
        folder = None
        if importer is not None:
            folder = _folder_of(self._named[importer][0]) if importer else self._first_folder
        place, text = self(folder, path)
        if not isinstance(place, PackageResource):
            name = str(place)
        elif place.pkg_name == "lark" and folder is None and path in BUILT_IN:
            return None
        else:
            name = f"{place.pkg_name}/{place.path}"
        self._named[name] = place, text
        return name

    def load(self, name: str) -> str:
        return self._named[name][1]

    def _search(self, folder: Any, path: str) -> tuple[Any, str]:
        beside = [folder] if isinstance(folder, str) else []
        for source in [*self._import_paths, *beside, stdlib_loader]:
            try:
                if callable(source):
                    place, text = source(folder, path)
                    return place, text
                with open(os.path.join(source, path), encoding="utf-8") as file:
                    return file.name, file.read()
            except OSError:
                continue
        raise FileNotFoundError(errno.ENOENT, "the grammar imports a file that is not there", path)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_import_paths": []}


def _folder_of(place: Any) -> Any:
    if isinstance(place, PackageResource):
        return PackageResource(place.pkg_name, os.path.dirname(place.path))
    if place != NO_FILE:
        return os.path.dirname(str(place))
    # A grammar in a string imports from beside the running script.
    script = getattr(sys.modules["__main__"], "__file__", None)
    return os.path.dirname(os.path.abspath(script)) if script else os.getcwd()
