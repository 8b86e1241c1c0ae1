"""From a file's bytes to its text, and from TOML text to a model."""

import codecs
import tomllib
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from planner.formats.findings import Findings
from planner.model.base import Model, explain

M = TypeVar("M", bound=Model)


def read_text(path: Path, findings: Findings) -> str | None:
    try:
        data = path.read_bytes()
        findings.files.append(path)
        marked_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = data.decode("utf-16" if marked_utf16 else "utf-8-sig")
    except FileNotFoundError:
        findings.error(path.name, "the file is missing")
    except OSError as error:
        findings.error(path.name, f"cannot be read: {error.strerror}")
    except UnicodeDecodeError as error:
        findings.error(
            path.name, "is not UTF-8 text; save it as UTF-8", data.count(b"\n", 0, error.start) + 1
        )
    else:
        if "\0" not in text:
            return text
        findings.error(path.name, "is not UTF-8 text; save it as UTF-8")
    return None


def read_toml(path: Path, model: type[M], findings: Findings, **defaults: Any) -> M | None:
    text = read_text(path, findings)
    try:
        return None if text is None else model.model_validate(defaults | tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        findings.error(path.name, f"is not valid TOML: {error}")
    except ValidationError as error:
        for setting, cause in explain(error):
            findings.error(path.name, f"{setting} {cause}".strip())
    return None
