import ast
import graphlib
import inspect
from pathlib import Path

import lifecore as lc

ROOT = Path(lc.__file__).parent
LAYERS = [
    {"errors", "extras", "arguments", "results", "parallel", "data", "__version__"},
    {"families"},
    {"inference", "planning", "ageing"},
    {"plot", "io", "datasets", "studies"},
    {"cli", "report", "__main__"},
]
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def imports(node):
    """Leaving out those for type checkers, and those by which a result draws itself."""
    if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "lifecore":
        for alias in node.names:
            name = f"{node.module}.{alias.name}".partition(".")[2]
            is_module = (ROOT / f"{name.replace('.', '/')}.py").exists() or "." not in name
            yield name if is_module else name.rpartition(".")[0]
    typing_only = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    if not typing_only and getattr(node, "name", "") != "plot":
        for child in ast.iter_child_nodes(node):
            yield from imports(child)


def test_imports_run_downward_with_no_cycle():
    paths = [path for path in ROOT.rglob("*.py") if path != ROOT / "__init__.py"]
    graph = {module_of(path): set(imports(ast.parse(path.read_text()))) for path in paths}
    for module, used in graph.items():
        for other in used:
            assert HEIGHT[other.split(".")[0]] <= HEIGHT[module.split(".")[0]], (module, other)
    graphlib.TopologicalSorter(graph).prepare()


def test_the_stub_lists_every_public_name():
    stub = ast.parse((ROOT / "__init__.pyi").read_text())
    names = {node.name for node in ast.walk(stub) if isinstance(node, ast.alias)}
    assert names == set(lc.__all__)
    assert all(inspect.getdoc(getattr(lc, name)) for name in names)
