from typing import Callable, Sequence, TypeVar

T = TypeVar("T")

LINES = 32000
VISIT_GAP = 1800
METHODS = ["GET", "GET", "GET", "GET", "POST", "PUT"]
STATUSES = [200, 200, 200, 200, 200, 200, 304, 302, 404, 500]
PAGES = ["/", "/search", "/items/", "/Items/", "/cart", "/users/", "/login", "/help", "/orders/"]


class Random:
    def __init__(self, seed: int) -> None:
        self.state = seed

    def next(self) -> int:
        self.state = self.state * 48271 % 2147483647
        return self.state

    def below(self, limit: int) -> int:
        return self.next() % limit

    def fraction(self) -> float:
        return self.next() / 2147483647

    def pick(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]

    def pick_skewed(self, items: Sequence[T]) -> T:
        x = self.fraction()
        return items[int(x * x * x * len(items))]


rng = Random(42)


def make_line(second: int) -> str:
    visitor = rng.below(3000)
    path = rng.pick_skewed(PAGES)
    if path != "/" and path.endswith("/"):
        path += str(rng.below(5000))
    if path == "/search":
        path += f"?q=fly&page={rng.below(9)}"
    time = f"{second // 3600:02d}:{second // 60 % 60:02d}:{second % 60:02d}"
    request = f"{rng.pick(METHODS)} {path} {rng.pick(STATUSES)}"
    size = "-" if rng.below(100) == 0 else rng.below(50000)
    delay = 5 + rng.below(40) * rng.below(40)
    line = f"10.0.{visitor // 256}.{visitor % 256} [{time}] {request} {size} {delay}ms"
    return line[:20] if rng.below(100) == 0 else line


class Request:
    def __init__(self, line: str) -> None:
        fields = line.split()
        if len(fields) != 7:
            raise ValueError("short line")
        address, time, method, path, status, size, delay = fields
        hours, minutes, seconds = [int(part) for part in time[1:-1].split(":")]
        self.address = address
        self.second = hours * 3600 + minutes * 60 + seconds
        self.page = f"{method} {general_form(path)}"
        self.status = int(status)
        self.size = int(size)
        self.delay = int(delay[:-2])


def general_form(path: str) -> str:
    parts = path.partition("?")[0].lower().split("/")
    return "/".join([":id" if part.isdigit() else part for part in parts])


def group_by(requests: list[Request], key_of: Callable[[Request], str]) -> dict[str, list[Request]]:
    groups: dict[str, list[Request]] = {}
    for request in requests:
        groups.setdefault(key_of(request), []).append(request)
    return groups


def percentile(ordered: list[int], percent: int) -> int:
    return ordered[len(ordered) * percent // 100]


def report_pages(requests: list[Request]) -> None:
    pages = list(group_by(requests, lambda request: request.page).items())
    pages.sort(key=lambda item: (-len(item[1]), item[0]))
    for rank, (page, hits) in enumerate(pages):
        delays = sorted([hit.delay for hit in hits])
        failed = len([hit for hit in hits if hit.status >= 400])
        kilobytes = sum([hit.size for hit in hits]) // 1024
        spread = f"{percentile(delays, 50):>5}{percentile(delays, 99):>6}"
        if rank % 4 == 0:
            print(f"{page:<18}{len(hits):>7}{failed / len(hits):>7.1%}{kilobytes:>9} kB{spread}")


def split_into_visits(requests: list[Request]) -> list[list[Request]]:
    visits = [[requests[0]]]
    for previous, request in zip(requests, requests[1:]):
        if request.second - previous.second > VISIT_GAP:
            visits.append([])
        visits[-1].append(request)
    return visits


def report_visits(requests: list[Request]) -> None:
    count, longest = 0, 0
    moves: dict[tuple[str, str], int] = {}
    for own in group_by(requests, lambda request: request.address).values():
        for visit in split_into_visits(own):
            count += 1
            longest = max(longest, visit[-1].second - visit[0].second)
            for i in range(1, len(visit)):
                move = (visit[i - 1].page, visit[i].page)
                moves[move] = moves.get(move, 0) + 1
    print(f"{count} visits, the longest of {longest} s")
    for start, end in sorted(moves, key=lambda move: (-moves[move], move))[:3]:
        print(f"{moves[start, end]:>7} {start} -> {end}")


def main() -> None:
    log = "\n".join([make_line(i * 86400 // LINES) for i in range(LINES)])
    requests, damaged = [], 0
    for line in log.split("\n"):
        try:
            requests.append(Request(line))
        except ValueError:
            damaged += 1
    print(f"{len(requests)} requests, {damaged} damaged lines")
    report_pages(requests)
    report_visits(requests)


main()
