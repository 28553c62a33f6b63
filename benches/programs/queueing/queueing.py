from __future__ import annotations

from collections.abc import Callable
from math import floor, sqrt
from typing import Generic, TypeVar

DAY = 1440.0
DAYS = 7
T = TypeVar("T")


# Its products stay below 2 ** 53, so that every twin draws the same numbers.
class Random:
    def __init__(self, seed: int) -> None:
        self.state = seed

    def next(self) -> float:
        self.state = self.state * 48271 % 2147483647
        return self.state / 2147483647

    def chance(self, probability: float) -> bool:
        return self.next() < probability


class Distribution:
    def sample(self, random: Random) -> float:
        raise NotImplementedError


class Uniform(Distribution):
    def __init__(self, low: float, high: float) -> None:
        self.low = low
        self.high = high

    def sample(self, random: Random) -> float:
        return self.low + (self.high - self.low) * random.next()


class Triangular(Distribution):
    def __init__(self, low: float, mode: float, high: float) -> None:
        self.low = low
        self.mode = mode
        self.high = high

    def sample(self, random: Random) -> float:
        u, width = random.next(), self.high - self.low
        if u * width < self.mode - self.low:
            return self.low + sqrt(u * width * (self.mode - self.low))
        return self.high - sqrt((1 - u) * width * (self.high - self.mode))


class Mixture(Distribution):
    def __init__(self, usual: Distribution, rare: Distribution, rarity: float) -> None:
        self.usual = usual
        self.rare = rare
        self.rarity = rarity

    def sample(self, random: Random) -> float:
        return (self.rare if random.chance(self.rarity) else self.usual).sample(random)


class Tally:
    def __init__(self) -> None:
        self.count = 0
        self.total = 0.0
        self.largest = 0.0

    def record(self, value: float) -> None:
        self.count += 1
        self.total += value
        self.largest = max(self.largest, value)

    def mean(self) -> float:
        return 0.0 if self.count == 0 else self.total / self.count

    def summary(self) -> str:
        return f"n {self.count}, mean {self.mean():.2f}, max {self.largest:.2f}"


class Histogram(Tally):
    def __init__(self, width: int, size: int) -> None:
        super().__init__()
        self.width = width
        self.bins = [0] * size

    def record(self, value: float) -> None:
        super().record(value)
        self.bins[min(floor(value / self.width), len(self.bins) - 1)] += 1

    def percentile(self, share: float) -> int:
        seen, used = 0, 0
        while seen < share * self.count:
            seen += self.bins[used]
            used += 1
        return used * self.width

    def summary(self) -> str:
        return f"{super().summary()}, 90% within {self.percentile(0.9)}"


# A count whose mean is weighted by how long it held each value.
class Level:
    def __init__(self) -> None:
        self.value = 0
        self.since = 0.0
        self.area = 0.0

    def change(self, now: float, step: int) -> None:
        self.area += self.value * (now - self.since)
        self.since = now
        self.value += step

    def mean(self, now: float) -> float:
        return (self.area + self.value * (now - self.since)) / now


class PriorityQueue(Generic[T]):
    def __init__(self, precedes: Callable[[T, T], bool]) -> None:
        self.items: list[T] = []
        self.precedes = precedes

    def is_empty(self) -> bool:
        return not self.items

    def push(self, item: T) -> None:
        items = self.items
        hole = len(items)
        items.append(item)
        while hole > 0:
            parent = (hole - 1) // 2
            if not self.precedes(item, items[parent]):
                break
            items[hole] = items[parent]
            hole = parent
        items[hole] = item

    def pop(self) -> T:
        items = self.items
        first = items[0]
        item = items.pop()
        if self.is_empty():
            return first
        hole = 0
        while 2 * hole + 1 < len(items):
            child = 2 * hole + 1
            if child + 1 < len(items) and self.precedes(items[child + 1], items[child]):
                child += 1
            if not self.precedes(items[child], item):
                break
            items[hole] = items[child]
            hole = child
        items[hole] = item
        return first


class Simulation:
    def __init__(self, seed: int) -> None:
        self.now = 0.0
        self.random = Random(seed)
        self.scheduled = 0
        self.agenda: PriorityQueue[Event] = PriorityQueue(lambda a, b: a.precedes(b))

    def schedule(self, delay: float, event: Event) -> None:
        self.scheduled += 1
        event.time = self.now + delay
        event.serial = self.scheduled
        self.agenda.push(event)

    def run_until(self, end: float) -> None:
        while not self.agenda.is_empty():
            event = self.agenda.pop()
            if event.time > end:
                break
            self.now = event.time
            event.happen(self)


class Event:
    def __init__(self) -> None:
        self.time = 0.0
        self.serial = 0

    def precedes(self, other: Event) -> bool:
        return self.time < other.time or (self.time == other.time and self.serial < other.serial)

    def happen(self, sim: Simulation) -> None:
        raise NotImplementedError


class Arrival(Event):
    def __init__(self, network: Network, hospital: Hospital, gaps: Distribution) -> None:
        super().__init__()
        self.network = network
        self.hospital = hospital
        self.gaps = gaps

    def happen(self, sim: Simulation) -> None:
        urgency = 0 if sim.random.chance(0.15) else 1 if sim.random.chance(0.4) else 2
        self.network.receive(Patient(urgency, sim.now), self.hospital)
        is_night = sim.now % DAY > 960
        sim.schedule(self.gaps.sample(sim.random) * (1.7 if is_night else 1.0), self)


class Transfer(Event):
    def __init__(self, patient: Patient, hospital: Hospital) -> None:
        super().__init__()
        self.patient = patient
        self.hospital = hospital

    def happen(self, sim: Simulation) -> None:
        self.hospital.admit(self.patient)


class Completion(Event):
    def __init__(self, department: Department, request: Request) -> None:
        super().__init__()
        self.department = department
        self.request = request

    def happen(self, sim: Simulation) -> None:
        self.department.finish(self.request)


class Walkout(Completion):
    department: Clinic

    def happen(self, sim: Simulation) -> None:
        self.department.abandon(self.request)


class ShiftChange(Event):
    def __init__(self, department: Department, step: int) -> None:
        super().__init__()
        self.department = department
        self.step = step

    def happen(self, sim: Simulation) -> None:
        self.department.resize(self.step)
        sim.schedule(DAY, self)


class Breakdown(Event):
    def __init__(self, department: Department, uptime: Distribution, downtime: Distribution) -> None:
        super().__init__()
        self.department = department
        self.uptime = uptime
        self.downtime = downtime

    def happen(self, sim: Simulation) -> None:
        self.department.resize(-1)
        sim.schedule(self.downtime.sample(sim.random), Repair(self))


class Repair(Event):
    def __init__(self, breakdown: Breakdown) -> None:
        super().__init__()
        self.breakdown = breakdown

    def happen(self, sim: Simulation) -> None:
        self.breakdown.department.resize(1)
        sim.schedule(self.breakdown.uptime.sample(sim.random), self.breakdown)


class Patient:
    def __init__(self, urgency: int, arrived: float) -> None:
        self.urgency = urgency
        self.arrived = arrived

    def is_critical(self) -> bool:
        return self.urgency == 0

    def may_leave(self) -> bool:
        return self.urgency == 2


class Request:
    def __init__(self, patient: Patient, made: float, duration: float, on_done: Callable[[Patient], None]) -> None:
        self.patient = patient
        self.made = made
        self.duration = duration
        self.on_done = on_done
        self.is_waiting = True


class FirstCome:
    def name(self) -> str:
        return "first come"

    def rank(self, request: Request) -> float:
        return request.made

    def precedes(self, a: Request, b: Request) -> bool:
        return self.rank(a) < self.rank(b)


class MostUrgent(FirstCome):
    def name(self) -> str:
        return "most urgent"

    def rank(self, request: Request) -> float:
        return request.made + 90 * request.patient.urgency


class ShortestJob(FirstCome):
    def name(self) -> str:
        return "shortest job"

    def rank(self, request: Request) -> float:
        return request.duration


class Department:
    def __init__(self, sim: Simulation, name: str, capacity: int, durations: Distribution, policy: FirstCome) -> None:
        self.sim = sim
        self.name = name
        self.capacity = capacity
        self.durations = durations
        self.queue = PriorityQueue(policy.precedes)
        self.busy = Level()
        self.waiting = Level()
        self.waits = Tally()

    def load(self) -> float:
        return (self.busy.value + self.waiting.value) / max(self.capacity, 1)

    def request(self, patient: Patient, on_done: Callable[[Patient], None]) -> Request:
        request = Request(patient, self.sim.now, self.durations.sample(self.sim.random), on_done)
        self.queue.push(request)
        self.waiting.change(self.sim.now, 1)
        self.dispatch()
        return request

    def stop_waiting(self, request: Request) -> None:
        request.is_waiting = False
        self.waiting.change(self.sim.now, -1)

    # An abandoned request is skipped here, as a heap cannot cheaply remove it.
    def dispatch(self) -> None:
        while self.busy.value < self.capacity and not self.queue.is_empty():
            request = self.queue.pop()
            if request.is_waiting:
                self.start(request)

    def start(self, request: Request) -> None:
        self.stop_waiting(request)
        self.busy.change(self.sim.now, 1)
        self.waits.record(self.sim.now - request.made)
        self.sim.schedule(request.duration, Completion(self, request))

    def finish(self, request: Request) -> None:
        self.busy.change(self.sim.now, -1)
        self.dispatch()
        request.on_done(request.patient)

    def resize(self, step: int) -> None:
        self.capacity += step
        self.dispatch()

    def summary(self) -> str:
        return f"{self.name}: {self.waits.summary()}, busy {self.busy.mean(self.sim.now):.2f}"


# Those with minor complaints give up if they wait too long.
class Clinic(Department):
    def __init__(
        self,
        sim: Simulation,
        name: str,
        capacity: int,
        durations: Distribution,
        policy: FirstCome,
        patience: Distribution,
    ) -> None:
        super().__init__(sim, name, capacity, durations, policy)
        self.patience = patience
        self.walkouts = 0

    def request(self, patient: Patient, on_done: Callable[[Patient], None]) -> Request:
        request = super().request(patient, on_done)
        if request.is_waiting and patient.may_leave():
            self.sim.schedule(self.patience.sample(self.sim.random), Walkout(self, request))
        return request

    def abandon(self, request: Request) -> None:
        if request.is_waiting:
            self.stop_waiting(request)
            self.walkouts += 1

    def summary(self) -> str:
        return f"{super().summary()}, {self.walkouts} left"


class Hospital:
    def __init__(self, sim: Simulation, size: int, policy: FirstCome) -> None:
        self.sim = sim
        self.listeners: list[Callable[[Patient], None]] = []
        visits = Mixture(Triangular(5.0, 12.0, 25.0), Uniform(30.0, 70.0), 0.1)
        self.triage = Department(sim, "triage", size, Uniform(2.0, 8.0), FirstCome())
        self.clinic = Clinic(sim, "clinic", 3 * size, visits, policy, Uniform(30.0, 120.0))
        self.imaging = Department(sim, "imaging", size, Triangular(8.0, 14.0, 30.0), policy)
        self.theatre = Department(sim, "theatre", size, Triangular(30.0, 60.0, 150.0), MostUrgent())
        self.ward = Department(sim, "ward", 14 * size, Uniform(300.0, 1100.0), FirstCome())
        sim.schedule(960.0, ShiftChange(self.clinic, -size))
        sim.schedule(DAY, ShiftChange(self.clinic, size))
        sim.schedule(500.0, Breakdown(self.imaging, Uniform(600.0, 3000.0), Triangular(20.0, 45.0, 180.0)))

    def departments(self) -> list[Department]:
        return [self.triage, self.clinic, self.imaging, self.theatre, self.ward]

    def on_discharge(self, listener: Callable[[Patient], None]) -> None:
        self.listeners.append(listener)

    def admit(self, patient: Patient) -> None:
        if patient.is_critical():
            self.examine(patient)
        else:
            self.triage.request(patient, self.examine)

    def examine(self, patient: Patient) -> None:
        self.clinic.request(patient, lambda seen: self.scan(seen) if self.sim.random.chance(0.25) else self.treat(seen))

    def scan(self, patient: Patient) -> None:
        self.imaging.request(patient, self.treat)

    def treat(self, patient: Patient) -> None:
        if patient.is_critical() and self.sim.random.chance(0.4):
            self.theatre.request(patient, self.keep)
        elif not patient.may_leave() and self.sim.random.chance(0.12):
            self.keep(patient)
        else:
            self.discharge(patient)

    def keep(self, patient: Patient) -> None:
        self.ward.request(patient, self.discharge)

    def discharge(self, patient: Patient) -> None:
        for listener in self.listeners:
            listener(patient)


class Nearest:
    def name(self) -> str:
        return "nearest"

    def choose(self, patient: Patient, nearest: Hospital, hospitals: list[Hospital]) -> Hospital:
        return nearest


class LeastLoaded:
    def __init__(self, threshold: float) -> None:
        self.threshold = threshold

    def name(self) -> str:
        return "least loaded"

    def choose(self, patient: Patient, nearest: Hospital, hospitals: list[Hospital]) -> Hospital:
        if patient.is_critical() or nearest.clinic.load() < self.threshold:
            return nearest
        best = nearest
        for other in hospitals:
            if other.clinic.load() < best.clinic.load():
                best = other
        return best


class Network:
    def __init__(self, sim: Simulation, policy: FirstCome, routing: Nearest | LeastLoaded) -> None:
        self.sim = sim
        self.routing = routing
        self.journeys = Triangular(10.0, 15.0, 35.0)
        self.transfers = Tally()
        self.stays = [Histogram(30, 60), Histogram(10, 120), Tally()]
        self.hospitals = [self.open_hospital(size, policy) for size in (2, 3, 4)]

    def open_hospital(self, size: int, policy: FirstCome) -> Hospital:
        hospital = Hospital(self.sim, size, policy)
        hospital.on_discharge(lambda patient: self.stays[patient.urgency].record(self.sim.now - patient.arrived))
        self.sim.schedule(0.0, Arrival(self, hospital, Triangular(0.0, 0.0, 18.0 / size)))
        return hospital

    def receive(self, patient: Patient, nearest: Hospital) -> None:
        chosen = self.routing.choose(patient, nearest, self.hospitals)
        if chosen is nearest:
            nearest.admit(patient)
            return
        journey = self.journeys.sample(self.sim.random)
        self.transfers.record(journey)
        self.sim.schedule(journey, Transfer(patient, chosen))

    def report(self) -> None:
        for urgency, stays in enumerate(self.stays):
            print(f"  urgency {urgency}: {stays.summary()}")
        print(f"  transfers: {self.transfers.summary()}")
        for department in self.hospitals[0].departments():
            print(f"  {department.summary()}")


def main() -> None:
    for routing in Nearest(), LeastLoaded(1.5):
        for policy in FirstCome(), MostUrgent(), ShortestJob():
            sim = Simulation(20240229)
            network = Network(sim, policy, routing)
            sim.run_until(DAYS * DAY)
            print(f"{routing.name()}, {policy.name()}: {sim.scheduled} events")
            network.report()


main()
