# The heap is the standard library's, which PyPy writes in Python.
from heapq import heappop, heappush

JOBS = 450000
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


def main() -> None:
    waiting: list[tuple[int, int, int]] = []
    machines = [(1000, 0, index) for index in range(6)]
    late, checksum = 0, 0
    for number in range(JOBS):
        heappush(waiting, (number + below(2000), 1 + below(11), number))
        if len(waiting) < 1000:
            continue
        deadline, length, job = heappop(waiting)
        busy_until, done, index = min(machines)
        machines[index] = (busy_until + length, done + 1, index)
        if busy_until + length > deadline:
            late += 1
        checksum = (checksum * 31 + job + index) % 1000003
    print(late, checksum)


main()
