"""The kernel's stub against the kernel. mypy's stubtest cannot read nanobind's classes."""

import ast
from pathlib import Path

from mdd import _kernel


def declared(body):
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, node
        elif isinstance(node, ast.AnnAssign | ast.Assign):
            yield (node.targets[0] if isinstance(node, ast.Assign) else node.target).id, node


def assert_same_names(body, thing):
    nodes = {name: node for name, node in declared(body) if not name.startswith("_")}
    assert set(nodes) == {name for name in vars(thing) if not name.startswith("_")}
    for name, node in nodes.items():
        if isinstance(node, ast.ClassDef):
            assert_same_names(node.body, getattr(thing, name))
        elif isinstance(node, ast.FunctionDef) and not node.decorator_list:
            signature = getattr(thing, name).__doc__
            assert signature.count(": ") == sum(
                bool(x.annotation) for x in ast.walk(node.args) if isinstance(x, ast.arg)
            )


def test_the_stub_has_the_names_and_arguments_of_the_kernel():
    stub = Path(__file__).parents[2] / "mdd/_kernel.pyi"
    assert_same_names(ast.parse(stub.read_text()).body, _kernel)
