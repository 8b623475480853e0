import ast
from graphlib import TopologicalSorter

import pytest
from support import ROOT

from pwlgen.distributions import FAMILIES

BASE = {"errors", "limits", "hooks", "numbers"}
VALUES = BASE | {"distributions", "problem", "table"}
MAY_IMPORT = {
    "errors": set(),
    "hooks": {"errors"},
    "limits": {"errors"},
    "numbers": BASE,
    "distributions": BASE,
    "problem": BASE | {"distributions"},
    "table": VALUES,
    "partition": VALUES,
    "solver": VALUES | {"partition"},
    "proof": VALUES | {"partition"},
    "minimax": VALUES | {"partition", "solver", "proof"},
    "verification": VALUES | {"partition", "solver", "proof", "minimax"},
    "formats": VALUES,
    "plots": VALUES | {"formats"},
    "reading": VALUES | {"formats"},
    "api": VALUES
    | {"partition", "solver", "proof", "minimax", "verification", "formats", "plots", "reading"},
    "__init__": VALUES | {"api"},
    "cli": VALUES | {"api", "formats"},
    "__main__": {"cli"},
}
OWNERS = {
    "mpmath": {"numbers"},
    "flint": {"numbers"},
    "click": {"cli"},
    "rich": {"cli"},
    "matplotlib": {"plots", "api"},
}
SOURCES = sorted(path.relative_to(ROOT) for path in (ROOT / "pwlgen").rglob("*.py"))
each_source = pytest.mark.parametrize("path", SOURCES, ids=str)


def part_of(path):
    return path.parts[1].removesuffix(".py")


def imports(path):
    for node in ast.walk(ast.parse((ROOT / path).read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            names = [[alias.name] for alias in node.names] if node.module == "pwlgen" else [[]]
            yield from (node.module.split(".") + name for name in names)


@each_source
def test_imports_point_one_way(path):
    part = part_of(path)
    families = {name.replace("-", "_") for name in FAMILIES} | {"empirical"}
    for package, *inner in imports(path):
        assert part in OWNERS.get(package, {part})
        if package == "pwlgen":
            assert inner[0] in MAY_IMPORT[part] | {part}
            assert part not in ("table", "partition", "solver", "proof") or not families & {*inner}


@each_source
def test_the_solver_has_one_door(path):
    inside = [names for names in imports(path) if names[:2] == ["pwlgen", "solver"]]
    assert part_of(path) == "solver" or all(len(names) == 2 for names in inside)


def test_no_modules_import_each_other_in_a_circle():
    modules = {
        ".".join(path.with_suffix("").parts).removesuffix(".__init__"): path for path in SOURCES
    }
    needs = {name: set() for name in modules}
    for name, path in modules.items():
        for node in ast.parse((ROOT / path).read_text()).body:
            if isinstance(node, ast.ImportFrom):
                inner = (f"{node.module}.{alias.name}" for alias in node.names)
                needs[name] |= {each if each in modules else node.module for each in inner}
    assert len(list(TopologicalSorter(needs).static_order())) >= len(modules)
