ROUNDS = 350
FOLDERS = ["/api/v1/", "/api/v2/", "/static/", "/admin/", "/blog/2024/", "/"]
STEMS = ["index", "users", "logo", "42", "my page", "../secret", "report7", "search?q=fly"]
ENDINGS = ["", ".html", ".png", ".css", ".json"]
METHODS = ["GET", "GET", "GET", "POST", "HEAD"]
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


def pick(items: list[str]) -> str:
    return items[below(len(items))]


def kind_of(method: str, path: str) -> int:
    if ".." in path:
        return 0
    if path.startswith("/api/"):
        return 1 if method == "POST" else 2
    if path.endswith(".png") or path.endswith(".css"):
        return 3
    if path.startswith("/admin") and method != "HEAD":
        return 4
    if path == "/index.html" or "?" in path:
        return 5
    return 6


def oddness(path: str) -> int:
    score = 0
    for c in path:
        if c.isalpha() or c.isdigit() or c == "/" or c == ".":
            continue
        score += 10 if c.isspace() else 1
    return score


def main() -> None:
    requests = [(pick(METHODS), pick(FOLDERS) + pick(STEMS) + pick(ENDINGS)) for _ in range(5000)]
    counts = [0] * 7
    odd = 0
    for turn in range(ROUNDS):
        for method, path in requests:
            kind = kind_of(method, path)
            counts[kind] += 1
            if kind == turn % 7 or kind == 1:
                odd += oddness(path)
    print(*counts, odd)


main()
