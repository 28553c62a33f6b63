from math import exp, floor

DAYS = 200
PLACES = ["north", "south", "east", "west", "upper", "lower", "old", "new"]
FEATURES = ["ford", "bridge", "mill", "weir", "pool", "falls", "marsh", "spring"]
pressures: dict[float, float] = {}
state = 1


def below(limit: int) -> int:
    global state
    state = (state * 1021 + 12345) % 1048573
    return state % limit


def vapour_pressure(celsius: float) -> float:
    if celsius not in pressures:
        pressures[celsius] = 6.112 * exp(17.62 * celsius / (243.12 + celsius))
    return pressures[celsius]


def main() -> None:
    stations = [f"{PLACES[below(8)]} {FEATURES[below(8)]} {below(30)}" for _ in range(500)]
    busiest, commonest, distinct, pressure = 0, 0, 0, 0.0
    for _ in range(DAYS):
        by_station: dict[str, int] = {}
        by_temperature: dict[float, int] = {}
        for _ in range(10000):
            station = stations[below(500)]
            celsius = (below(400) - 100) / 10
            by_station[station] = by_station.get(station, 0) + 1
            by_temperature[celsius] = by_temperature.get(celsius, 0) + 1
            pressure += vapour_pressure(celsius)
        busiest += max(by_station.values())
        commonest += max(by_temperature.values())
        distinct += len(by_station) + len(by_temperature)
    print(busiest, commonest, distinct, floor(pressure))


main()
