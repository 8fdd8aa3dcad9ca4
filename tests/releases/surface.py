"""The public surface, as data. `python -m tests.releases.surface` prints it, to pin a new release."""

import inspect
import json
import re
from importlib import import_module
from pathlib import Path

import typer

from grooming.cli.app import app

PACKAGES = (
    "grooming",
    "grooming.busytime",
    "grooming.outputs",
    "grooming.reductions",
    "grooming_adapters",
    "grooming_topologies",
)
DOCS = Path(__file__).parents[2] / "docs"


def parameters(function):
    """Return each parameter as "name" or "name=default", with "*" before those that need their keyword."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # an exception with no __init__ of its own
        return []
    found = []
    for name, parameter in signature.parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            [keywords] = parameter.annotation.__args__
            found += [f"*{keyword}=None" for keyword in keywords.__annotations__]
        else:
            default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
            found.append("*" * (parameter.kind is parameter.KEYWORD_ONLY) + name + default)
    return found


def documented(*pages):
    """Return the words that these pages have in code."""
    text = " ".join((DOCS / page).read_text(encoding="utf-8") for page in pages)
    return set(re.findall(r"[\w-]+", " ".join(re.findall(r"`+([^`]*)`+", text))))


def name_of(parameter):
    return parameter.lstrip("*").partition("=")[0]


def names():
    """Return the parameters of each public function, class and method.

    A class's members, and its fields that need a keyword, are private unless the manual names them.
    """
    public, found = documented("api.md", "plugins.md", "algorithms.md"), {}
    for package in PACKAGES:
        module = import_module(package)
        for name in module.__all__:
            value = getattr(module, name)
            found[key := f"{package}:{name}"] = parameters(value)
            if inspect.isclass(value):
                found[key] = [each for each in found[key] if each[0] != "*" or name_of(each) in public]
                for member in sorted(public.intersection(dir(value)).difference(dir(Exception))):
                    method = getattr(value, member)
                    found[f"{key}.{member}"] = parameters(method) if callable(method) else []
    found["grooming_adapters:Draft"] = found["grooming_adapters:Draft"][:2]  # its other fields are private
    return found


def commands():
    """Return each command's flags, as "--flag" or "--flag VALUE", and its number of arguments."""
    root = typer.main.get_command(app)
    return {
        name: sorted(
            f"argument {option.nargs}"
            if option.param_type_name == "argument"
            else spelling + " VALUE" * (not option.is_flag)
            for option in command.params
            for spelling in option.opts
        )
        for name, command in {"": root, **root.commands}.items()
    }


if __name__ == "__main__":
    sections = (
        f' "{title}": {{\n' + ",\n".join(f'  "{key}": {json.dumps(value)}' for key, value in rows.items())
        for title, rows in (("names", names()), ("commands", commands()))
    )
    print("{\n" + "\n },\n".join(sections) + "\n }\n}")
