"""The layers of docs/code.md. Each rule is shown to hold, and to catch a module that breaks it."""

import ast
from graphlib import CycleError, TopologicalSorter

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
    "jobs": BASE,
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
    "reading": VALUES | {"formats", "jobs"},
    "api": VALUES
    | {"jobs"}
    | {"partition", "solver", "proof", "minimax", "verification", "formats", "plots", "reading"},
    "__init__": VALUES | {"api"},
    "cli": VALUES | {"api", "formats", "jobs"},
    "__main__": {"cli"},
}
OWNERS = {
    "mpmath": {"numbers"},
    "flint": {"numbers"},
    "click": {"cli"},
    "rich": {"cli"},
    "matplotlib": {"plots", "api"},
}
FOR_ANY_DEMAND = {"table", "partition", "solver", "proof"}
"""The parts that may name no family."""
NAMED_DEMANDS = {name.replace("-", "_") for name in FAMILIES} | {"empirical"}
PACKAGE = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for path in (ROOT / "pwlgen").rglob("*.py")
}


def imports(nodes):
    """The modules that these statements import, each as a list of names."""
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                is_module = inner in PACKAGE or f"{inner}.__init__" in PACKAGE
                yield (inner if is_module else node.module).split(".")


def is_allowed(part, names):
    if names[0] != "pwlgen":
        return part in OWNERS.get(names[0], {part})
    if part in FOR_ANY_DEMAND and NAMED_DEMANDS.intersection(names):
        return False
    other = names[1] if len(names) > 1 else "__init__"
    behind_the_solvers_door = other == "solver" and len(names) > 2
    return other == part or (other in MAY_IMPORT[part] and not behind_the_solvers_door)


def forbidden(modules):
    return [
        (module, ".".join(names))
        for module, tree in modules.items()
        for names in imports(ast.walk(tree))
        if not is_allowed(module.split(".")[1], names)
    ]


def test_imports_keep_to_the_layers():
    assert forbidden(PACKAGE) == []


def test_an_import_that_breaks_a_rule_is_found():
    for module, source in {
        "pwlgen.proof.upward": "from pwlgen import solver",
        "pwlgen.table.late": "def f():\n    import pwlgen.api.catalogue",
        "pwlgen.formats.library": "from mpmath import mp",
        "pwlgen.solver.family": "from pwlgen.distributions.counts.poisson import Poisson",
        "pwlgen.minimax.back_door": "from pwlgen.solver.newton import Step",
    }.items():
        assert len(forbidden({module: ast.parse(source)})) == 1, source


def test_no_modules_import_each_other_in_a_circle():
    needs = {
        module.removesuffix(".__init__"): set(map(".".join, imports(tree.body)))
        for module, tree in PACKAGE.items()
    }
    TopologicalSorter(needs).prepare()
    needs["pwlgen.errors"].add("pwlgen.limits")
    with pytest.raises(CycleError):
        TopologicalSorter(needs).prepare()
