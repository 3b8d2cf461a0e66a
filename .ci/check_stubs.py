"""Run mypy's stubtest on the extension.

stubtest does not know nanobind's function type, so each function is first replaced by a plain one with the
parameters that nanobind reports.
"""

import ast
import sys
from types import FunctionType, ModuleType

from mypy import stubtest

from foldless import _core


def plain_function(native, home):
    signature = native.__doc__.splitlines()[0]
    parameters, depth = "", 0
    for character in signature[signature.index("(") + 1 : signature.rindex(") ->")]:
        depth += character in "[("
        parameters += character if depth == 0 else ""
        depth -= character in "])"
    source = ast.parse(f"def {native.__name__}({parameters}): ...")
    for node in ast.walk(source):
        if isinstance(node, ast.arg):
            node.annotation = None
    scope = {"__name__": home}
    exec(compile(source, home, "exec"), scope)
    return scope[native.__name__]


def replace_functions(owner, home):
    for name, member in list(vars(owner).items()):
        if type(member).__name__ in ("nb_func", "nb_method"):
            setattr(owner, name, plain_function(member, home))
        elif isinstance(member, ModuleType):
            replace_functions(member, member.__name__)
        elif isinstance(member, type) and member.__module__ == home:
            replace_functions(member, home)
            # stubtest would also report nanobind's metaclass.
            methods = {key: value for key, value in vars(member).items() if isinstance(value, FunctionType)}
            setattr(owner, name, type(name, (), {"__module__": home, **methods}))


replace_functions(_core, _core.__name__)
sys.exit(stubtest.test_stubs(stubtest.parse_options(["foldless._core", "--ignore-disjoint-bases"])))
