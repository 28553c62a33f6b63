const WORKER = 1, HANDLER_A = 2, HANDLER_B = 3, DEVICE_A = 4, DEVICE_B = 5;
const DATA_SIZE = 4;

class Packet {
  constructor(link, address, isWork) {
    this.link = link;
    this.address = address;
    this.isWork = isWork;
    this.datum = 0;
    this.data = new Array(DATA_SIZE).fill(0);
  }
  appendTo(queue) {
    this.link = null;
    if (queue === null) return this;
    let last = queue;
    while (last.link !== null) last = last.link;
    last.link = this;
    return queue;
  }
}

class Scheduler {
  constructor() {
    this.tasks = [];
    this.first = null;
    this.queued = 0;
    this.holds = 0;
  }
  run() {
    let task = this.first;
    while (task !== null) {
      if (task.held || (task.waiting && task.queue === null)) task = task.link;
      else task = task.resume();
    }
  }
}

class Task {
  constructor(scheduler, queue) {
    this.scheduler = scheduler;
    this.id = scheduler.tasks.length;
    this.link = scheduler.first;
    this.queue = queue;
    this.waiting = true;
    this.held = false;
    scheduler.tasks.push(this);
    scheduler.first = this;
  }
  resume() {
    let packet = null;
    if (this.waiting) {
      packet = this.queue;
      this.queue = packet.link;
      this.waiting = false;
    }
    return this.step(packet);
  }
  wait() {
    this.waiting = true;
    return this;
  }
  hold() {
    this.scheduler.holds++;
    this.held = true;
    return this.link;
  }
  release(id) {
    const task = this.scheduler.tasks[id];
    task.held = false;
    return task.id > this.id ? task : this;
  }
  send(packet) {
    const task = this.scheduler.tasks[packet.address];
    this.scheduler.queued++;
    packet.address = this.id;
    task.queue = packet.appendTo(task.queue);
    return task.id > this.id ? task : this;
  }
}

class IdleTask extends Task {
  constructor(scheduler, count) {
    super(scheduler, null);
    this.waiting = false;
    this.count = count;
    this.control = 1;
  }
  step(packet) {
    this.count--;
    if (this.count === 0) return this.hold();
    this.control = this.control * 75 % 65537;
    return this.release(this.control % 2 === 0 ? DEVICE_A : DEVICE_B);
  }
}

class WorkerTask extends Task {
  constructor(scheduler, queue) {
    super(scheduler, queue);
    this.handler = HANDLER_A;
    this.letter = 0;
  }
  step(packet) {
    if (packet === null) return this.wait();
    this.handler = this.handler === HANDLER_A ? HANDLER_B : HANDLER_A;
    packet.address = this.handler;
    packet.datum = 0;
    for (let i = 0; i < DATA_SIZE; i++) {
      this.letter = this.letter % 26 + 1;
      packet.data[i] = this.letter;
    }
    return this.send(packet);
  }
}

class HandlerTask extends Task {
  constructor(scheduler, queue) {
    super(scheduler, queue);
    this.work = null;
    this.spare = null;
  }
  step(packet) {
    if (packet !== null) {
      if (packet.isWork) this.work = packet.appendTo(this.work);
      else this.spare = packet.appendTo(this.spare);
    }
    const work = this.work;
    if (work === null) return this.wait();
    if (work.datum === DATA_SIZE) {
      this.work = work.link;
      return this.send(work);
    }
    const carrier = this.spare;
    if (carrier === null) return this.wait();
    this.spare = carrier.link;
    carrier.datum = work.data[work.datum++];
    return this.send(carrier);
  }
}

class DeviceTask extends Task {
  constructor(scheduler) {
    super(scheduler, null);
    this.pending = null;
  }
  step(packet) {
    if (packet !== null) {
      this.pending = packet;
      return this.hold();
    }
    const done = this.pending;
    if (done === null) return this.wait();
    this.pending = null;
    return this.send(done);
  }
}

function packets(count, address, isWork) {
  let queue = null;
  for (let i = 0; i < count; i++) queue = new Packet(queue, address, isWork);
  return queue;
}

let queued = 0;
let holds = 0;
for (let run = 0; run < 60; run++) {
  const scheduler = new Scheduler();
  new IdleTask(scheduler, 10000);
  new WorkerTask(scheduler, packets(2, WORKER, true));
  new HandlerTask(scheduler, packets(3, DEVICE_A, false));
  new HandlerTask(scheduler, packets(3, DEVICE_B, false));
  new DeviceTask(scheduler);
  new DeviceTask(scheduler);
  scheduler.run();
  queued += scheduler.queued;
  holds += scheduler.holds;
}
console.log(`${queued} ${holds}`);
