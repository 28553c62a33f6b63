from __future__ import annotations

WORKER, HANDLER_A, HANDLER_B, DEVICE_A, DEVICE_B = 1, 2, 3, 4, 5
DATA_SIZE = 4


class Packet:
    def __init__(self, link: Packet | None, address: int, is_work: bool) -> None:
        self.link = link
        self.address = address
        self.is_work = is_work
        self.datum = 0
        self.data = [0] * DATA_SIZE

    def append_to(self, queue: Packet | None) -> Packet:
        self.link = None
        if queue is None:
            return self
        last = queue
        while last.link is not None:
            last = last.link
        last.link = self
        return queue


class Scheduler:
    def __init__(self) -> None:
        self.tasks: list[Task] = []
        self.first: Task | None = None
        self.queued = 0
        self.holds = 0

    def run(self) -> None:
        task = self.first
        while task is not None:
            if task.held or (task.waiting and task.queue is None):
                task = task.link
            else:
                task = task.resume()


class Task:
    def __init__(self, scheduler: Scheduler, queue: Packet | None) -> None:
        self.scheduler = scheduler
        self.id = len(scheduler.tasks)
        self.link = scheduler.first
        self.queue = queue
        self.waiting = True
        self.held = False
        scheduler.tasks.append(self)
        scheduler.first = self

    def step(self, packet: Packet | None) -> Task | None:
        raise NotImplementedError

    def resume(self) -> Task | None:
        packet = None
        if self.waiting:
            packet = self.queue
            assert packet is not None
            self.queue = packet.link
            self.waiting = False
        return self.step(packet)

    def wait(self) -> Task:
        self.waiting = True
        return self

    def hold(self) -> Task | None:
        self.scheduler.holds += 1
        self.held = True
        return self.link

    def release(self, task_id: int) -> Task:
        task = self.scheduler.tasks[task_id]
        task.held = False
        return task if task.id > self.id else self

    def send(self, packet: Packet) -> Task:
        task = self.scheduler.tasks[packet.address]
        self.scheduler.queued += 1
        packet.address = self.id
        task.queue = packet.append_to(task.queue)
        return task if task.id > self.id else self


class IdleTask(Task):
    def __init__(self, scheduler: Scheduler, count: int) -> None:
        super().__init__(scheduler, None)
        self.waiting = False
        self.count = count
        self.control = 1

    def step(self, packet: Packet | None) -> Task | None:
        self.count -= 1
        if self.count == 0:
            return self.hold()
        self.control = self.control * 75 % 65537
        return self.release(DEVICE_A if self.control % 2 == 0 else DEVICE_B)


class WorkerTask(Task):
    def __init__(self, scheduler: Scheduler, queue: Packet | None) -> None:
        super().__init__(scheduler, queue)
        self.handler = HANDLER_A
        self.letter = 0

    def step(self, packet: Packet | None) -> Task | None:
        if packet is None:
            return self.wait()
        self.handler = HANDLER_B if self.handler == HANDLER_A else HANDLER_A
        packet.address = self.handler
        packet.datum = 0
        for i in range(DATA_SIZE):
            self.letter = self.letter % 26 + 1
            packet.data[i] = self.letter
        return self.send(packet)


class HandlerTask(Task):
    def __init__(self, scheduler: Scheduler, queue: Packet | None) -> None:
        super().__init__(scheduler, queue)
        self.work: Packet | None = None
        self.spare: Packet | None = None

    def step(self, packet: Packet | None) -> Task | None:
        if packet is not None:
            if packet.is_work:
                self.work = packet.append_to(self.work)
            else:
                self.spare = packet.append_to(self.spare)
        work = self.work
        if work is None:
            return self.wait()
        if work.datum == DATA_SIZE:
            self.work = work.link
            return self.send(work)
        carrier = self.spare
        if carrier is None:
            return self.wait()
        self.spare = carrier.link
        carrier.datum = work.data[work.datum]
        work.datum += 1
        return self.send(carrier)


class DeviceTask(Task):
    def __init__(self, scheduler: Scheduler) -> None:
        super().__init__(scheduler, None)
        self.pending: Packet | None = None

    def step(self, packet: Packet | None) -> Task | None:
        if packet is not None:
            self.pending = packet
            return self.hold()
        done = self.pending
        if done is None:
            return self.wait()
        self.pending = None
        return self.send(done)


def packets(count: int, address: int, is_work: bool) -> Packet | None:
    queue = None
    for _ in range(count):
        queue = Packet(queue, address, is_work)
    return queue


queued, holds = 0, 0
for _ in range(60):
    scheduler = Scheduler()
    IdleTask(scheduler, 10000)
    WorkerTask(scheduler, packets(2, WORKER, True))
    HandlerTask(scheduler, packets(3, DEVICE_A, False))
    HandlerTask(scheduler, packets(3, DEVICE_B, False))
    DeviceTask(scheduler)
    DeviceTask(scheduler)
    scheduler.run()
    queued += scheduler.queued
    holds += scheduler.holds
print(queued, holds)
