"""Marks the glue in Cython's output: the functions that spend their time in Python's own C API.

Optimising them is most of the compiler's work and gains next to nothing, so prelude.h turns that off.
C-level functions are never marked, and neither is a `def` with a loop that runs without Python objects.
"""

import re

FUNCTION = re.compile(r"^ *static (?P<head>[^\n;(){}=]*?(?P<name>__[Pp]yx\w+)\([^;{}]*\)\s*\{)", re.MULTILINE)
LOOP = re.compile(
    r"^(?P<indent> +)(?:for|while) \(.*\{$(?=(?P<body>(?:\n(?P=indent) .*|\n#.*|\n$)*))", re.MULTILINE
)
BODY_OF_DEF = re.compile(r"__pyx_(pf|gb|lambda)")
WRAPPER_OR_SET_UP = re.compile(r"__pyx_(pw|tp|getprop|setprop|pymod)|__Pyx_(Init|modinit|Create)")
# Helpers that a hot loop may call: to convert an integer, reach into a list, or test a type.
KEPT_FAST = re.compile(r"PyLong_+(As|From)|etItemInt|List\w*_Append|TypeTest|IsSubtype|InBases|IsTrue")
HELPERS_BEGIN = "Code section: utility_code_def"


def has_c_loop(function: str) -> bool:
    """A loop is Python's if each turn takes or drops a reference."""
    return any(
        not re.search(rf"^{loop['indent']}  __Pyx_(GOTREF|DECREF)", loop["body"], re.MULTILINE)
        for loop in LOOP.finditer(function)
    )


def mark_glue(code: str) -> str:
    helpers = code.index(HELPERS_BEGIN)

    def is_glue(function: re.Match[str]) -> bool:
        name = function["name"]
        if function.start() > helpers:
            takes_objects = "Py" in re.sub(r"__[Pp]yx\w+|Py_ssize_t", "", function["head"])
            return takes_objects and not KEPT_FAST.search(name)
        if BODY_OF_DEF.match(name):
            return not has_c_loop(code[function.end() : code.index("\n}\n", function.end())])
        return bool(WRAPPER_OR_SET_UP.match(name))

    return FUNCTION.sub(lambda found: f"static GLUE {found['head']}" if is_glue(found) else found[0], code)
