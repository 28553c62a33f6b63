SHOWS = 160
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


def ticket(number: int, seat: str, minutes: int, cents: int) -> str:
    return (
        f"#{number} seat {seat} at {minutes // 60}:{minutes % 60:02d}"
        f" for {cents // 100}.{cents % 100:02d}"
    )


def sell(show: int) -> tuple[str, int]:
    booked: dict[str, int] = {}
    lines = []
    refused = 0
    for request in range(4000):
        row, chair = 1 + below(40), 1 + below(50)
        seat = f"{row}-{chair}"
        if seat in booked:
            refused += 1
            continue
        booked[seat] = request
        lines.append(ticket(show * 4000 + request, seat, 600 + show % 48 * 15, 9000 - row * 175))
    return "\n".join(lines), refused


def main() -> None:
    written, turned_away = 0, 0
    for show in range(SHOWS):
        text, refused = sell(show)
        written += len(text)
        turned_away += refused
        if show % 50 == 0:
            print(text[: text.find("\n")])
    print(f"{written} characters, {turned_away} refused")


main()
