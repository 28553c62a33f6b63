def build(count: int, offset: int) -> str:
    # Appending to a PyPy string copies it, so the parts are collected and joined.
    parts = []
    for i in range(count):
        parts.append(f"item{i % 97}={(i + offset) * 37 % 10000};")
        if i % 8 == 7:
            parts.append("\n")
    return "".join(parts)


def scan(text: str) -> int:
    total, number, start = 0, 0, 0
    for i, c in enumerate(text):
        if c == "=":
            if text[start:i] == "item42":
                total += 1000
            number = 0
        elif c == ";":
            total += number
            start = i + 1
        elif c == "\n":
            start = i + 1
        elif c.isdigit():
            number = number * 10 + ord(c) - 48
    return total


total, length = 0, 0
for offset in range(300):
    text = build(2000, offset)
    total += scan(text)
    length += len(text.replace("item", "x").upper())
print(total, length)
