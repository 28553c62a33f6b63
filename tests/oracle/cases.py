"""Prints a trout script of random cases, with Python's answers as its expectations.

Usage: cases.py AREA SEED

Each operation is one function that is applied to a table of operands, so that it gets compiled.
"""

from __future__ import annotations

import json
import math
import operator
import random
import struct
import sys
from collections.abc import Callable, Iterator
from typing import Any, Union

Number = Union[int, float]
# A trout expression of a, b and c; its meaning in Python; and rows of operands.
Operation = tuple[str, Callable[..., Any], list[tuple[Any, ...]]]

ROWS = 400
EDGE_BITS = [0, 1, 31, 32, 47, 48, 53, 62, 63, 64, 128]
EDGE_FLOATS = [0.0, 0.5, 1.5, 2.5, 0.1, 1e-5, 1e-4, 1e15, 1e16, 1e22, 5e-324, 1.7976931348623157e308]


def an_int() -> int:
    edge = 2 ** random.choice(EDGE_BITS) + random.randint(-2, 2)
    size = random.choice([edge, random.randint(0, 20), random.getrandbits(random.randint(1, 140))])
    return random.choice([size, -size])


def a_float() -> float:
    any_bits = struct.unpack("d", struct.pack("Q", random.getrandbits(64)))[0]
    short = round(random.uniform(0, 10 ** random.randint(0, 7)), random.randint(0, 4))
    edge = random.choice([*EDGE_FLOATS, math.inf, math.nan])
    return random.choice([1, -1]) * random.choice([any_bits, short, edge, float(an_int())])


def a_number() -> Number:
    return an_int() if random.random() < 0.5 else a_float()


def rows(*makers: Callable[[], Any], count: int = ROWS) -> list[tuple[Any, ...]]:
    return [tuple(make() for make in makers) for _ in range(count)]


def between(low: int, high: int) -> Callable[[], int]:
    return lambda: random.randint(low, high)


def mixed_as_floats(apply: Callable[[Any, Any], Any]) -> Callable[[Number, Number], Any]:
    """Python compares an int with a float exactly; in trout the int becomes a float."""
    return lambda a, b: apply(a, b) if type(a) is type(b) else apply(float(a), float(b))


def near_multiple() -> tuple[float, float]:
    """Where a rounded quotient misleads. No divisor is zero, so the code stays specialised."""
    divisor = a_float() or 0.1
    product = divisor * random.choice([1, -1]) * random.getrandbits(random.randint(0, 56))
    return math.nextafter(product, random.choice([product, math.inf, -math.inf])), divisor


def arithmetic() -> Iterator[Operation]:
    for symbol, apply in [
        ("+", operator.add),
        ("-", operator.sub),
        ("*", operator.mul),
        ("~/", operator.floordiv),
        ("%", operator.mod),
        # In trout both operands of `/` become floats first.
        ("/", lambda a, b: float(a) / float(b)),
    ]:
        for operands in [(an_int, an_int), (a_float, a_float), (a_number, a_number)]:
            yield f"a {symbol} b", apply, rows(*operands)
    for symbol, apply in [("~/", operator.floordiv), ("%", operator.mod)]:
        yield f"a {symbol} b", apply, [near_multiple() for _ in range(5 * ROWS)]
    yield "a & 0xffffffff", lambda a: a & 0xFFFFFFFF, rows(between(-(2**63), 2**63 - 1))
    for symbol, apply in [("&", operator.and_), ("|", operator.or_), ("^", operator.xor)]:
        yield f"a {symbol} b", apply, rows(an_int, an_int)
    yield "a << b", operator.lshift, rows(an_int, between(-1, 70))
    yield "a >> b", operator.rshift, rows(an_int, between(-1, 70))
    yield "a ** b", operator.pow, rows(an_int, between(0, 5))
    yield "-a", operator.neg, rows(a_number)
    yield "~a", operator.invert, rows(an_int)
    yield "a * b % c", lambda a, b, c: a * b % c, rows(an_int, an_int, an_int)
    yield "(a * b + 1) & c", lambda a, b, c: (a * b + 1) & c, rows(an_int, an_int, an_int)


def comparison() -> Iterator[Operation]:
    def pairs() -> list[tuple[Any, ...]]:
        close = [(n, random.choice([n, n + 1, float(n)])) for (n,) in rows(an_int)]
        return close + rows(a_number, a_number)

    for symbol, name in {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "==": "eq", "!=": "ne"}.items():
        yield f"a {symbol} b", mixed_as_floats(getattr(operator, name)), pairs()
    yield "a == 0.0", lambda a: a == 0.0, rows(a_float)
    yield "a != -0.0", lambda a: a != -0.0, rows(a_float)
    less = mixed_as_floats(operator.lt)
    yield "min(a, b)", lambda a, b: b if less(b, a) else a, pairs()
    yield "max(a, b)", lambda a, b: b if less(a, b) else a, pairs()
    # All NaNs are one key in trout.
    yield "b in {a: 1}", lambda a, b: b in {a: 1}, [(a, b) for a, b in pairs() if a == a]


def functions() -> Iterator[Operation]:
    for function in [abs, int, float, round, math.floor, math.ceil]:
        yield f"{function.__name__}(a)", function, rows(a_number)
    yield "sqrt(abs(a))", lambda a: math.sqrt(abs(a)), rows(a_number)
    yield "isqrt(a)", math.isqrt, rows(an_int)
    yield "gcd(a, b)", math.gcd, rows(an_int, an_int)
    yield "pow(a, b, c)", pow, rows(an_int, an_int, an_int)
    yield "sum([a, b, c])", lambda a, b, c: 0 + a + b + c, rows(a_number, a_number, a_number)


def a_format(styles: list[str], precisions: list[str]) -> str:
    style = random.choice(styles)
    parts = [
        ["", "", "<", ">", "^", "=", "*<", "é^", "0>", "0="],
        ["", "", "+", "-", " "],
        ["", "", "", "#"],
        ["", "", "0"],
        ["", "1", "8", "9", "12", "25"],
        ["", "", "_" if style in list("xXob") else ","],
        precisions,
    ]
    return "".join(map(random.choice, parts)) + style


def formatting() -> Iterator[Operation]:
    yield "str(a)", repr, rows(a_number, count=5 * ROWS)
    precisions = ["", ".0", ".1", ".2", ".3", ".6", ".17", ".30"]
    for _ in range(100):
        for spec, maker in [
            (a_format(["", *"dxXob"], [""]), an_int),
            (a_format(["", *"feg"], precisions), a_float),
            (a_format(list("fegFEG%"), precisions), a_number),
        ]:
            yield f'f"{{a:{spec}}}"', f"{{:{spec}}}".format, rows(maker, count=20)


def parsing() -> Iterator[Operation]:
    def text() -> str:
        number = a_number()
        characters = list(random.choice([repr(number), f"{number:.25e}", f"{number:_}"]))
        for _ in range(random.choice([0, 0, 1, 2])):
            characters.insert(random.randint(0, len(characters)), random.choice(" _+-.eE09x"))
        return "".join(characters)

    yield "int(a)", int, rows(text, count=5 * ROWS)
    yield "float(a)", float, rows(text, count=5 * ROWS)
    finite = [(repr(number),) for (number,) in rows(a_number) if math.isfinite(number)]
    yield "parse_json(a)", json.loads, finite


def shown(value: Any) -> str:
    """As trout's `repr` has it."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, (str, bool)) else repr(value)


def literal(value: Any) -> str:
    return {"inf": "INF", "-inf": "-INF", "nan": "NAN"}.get(shown(value), shown(value))


def answer(meaning: Callable[..., Any], operands: tuple[Any, ...]) -> str:
    try:
        return shown(meaning(*operands))
    except ZeroDivisionError:
        return "ZeroDivisionError"
    except (ValueError, OverflowError):
        return "ValueError"


def main() -> None:
    areas = [arithmetic, comparison, functions, formatting, parsing]
    operations = {area.__name__: area for area in areas}[sys.argv[1]]
    random.seed(int(sys.argv[2]))
    lines = ["// no-stress"]
    for expression, meaning, table in operations():
        names = ", ".join("abc"[: len(table[0])])
        lines += [f"apply = fn ({names}) {{ {expression} }}", f"for ({names},) in ["]
        for operands in table:
            row = ", ".join(map(literal, operands))
            echo = " ".join(map(shown, operands))
            lines.append(f"    ({row},),  // expect: {expression} {echo} {answer(meaning, operands)}")
        echo = f"{shown(expression)}, [{names}].map(repr).join(\" \")"
        lines += [
            "] {",
            f"    try {{ print({echo}, repr(apply({names}))) }} catch e {{ print({echo}, e.kind) }}",
            "}",
        ]
    sys.stdout.buffer.write("\n".join(lines).encode())


if __name__ == "__main__":
    main()
