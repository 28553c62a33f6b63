const DAY = 1440;
const DAYS = 7;

// Its products stay below 2 ** 53, so that every twin draws the same numbers.
class Random {
  constructor(seed) { this.state = seed; }

  next() {
    this.state = (this.state * 48271) % 2147483647;
    return this.state / 2147483647;
  }

  chance(probability) { return this.next() < probability; }
}

class Uniform {
  constructor(low, high) {
    this.low = low;
    this.high = high;
  }

  sample(random) { return this.low + (this.high - this.low) * random.next(); }
}

class Triangular {
  constructor(low, mode, high) {
    this.low = low;
    this.mode = mode;
    this.high = high;
  }

  sample(random) {
    const u = random.next(), width = this.high - this.low;
    if (u * width < this.mode - this.low) return this.low + Math.sqrt(u * width * (this.mode - this.low));
    return this.high - Math.sqrt((1 - u) * width * (this.high - this.mode));
  }
}

class Mixture {
  constructor(usual, rare, rarity) {
    this.usual = usual;
    this.rare = rare;
    this.rarity = rarity;
  }

  sample(random) { return (random.chance(this.rarity) ? this.rare : this.usual).sample(random); }
}

class Tally {
  constructor() {
    this.count = 0;
    this.total = 0;
    this.largest = 0;
  }

  record(value) {
    this.count++;
    this.total += value;
    this.largest = Math.max(this.largest, value);
  }

  mean() { return this.count === 0 ? 0 : this.total / this.count; }
  summary() { return `n ${this.count}, mean ${this.mean().toFixed(2)}, max ${this.largest.toFixed(2)}`; }
}

class Histogram extends Tally {
  constructor(width, size) {
    super();
    this.width = width;
    this.bins = new Array(size).fill(0);
  }

  record(value) {
    super.record(value);
    this.bins[Math.min(Math.floor(value / this.width), this.bins.length - 1)]++;
  }

  percentile(share) {
    let seen = 0, bin = 0;
    while (seen < share * this.count) seen += this.bins[bin++];
    return bin * this.width;
  }

  summary() { return `${super.summary()}, 90% within ${this.percentile(0.9)}`; }
}

// A count whose mean is weighted by how long it held each value.
class Level {
  constructor() {
    this.value = 0;
    this.since = 0;
    this.area = 0;
  }

  change(now, step) {
    this.area += this.value * (now - this.since);
    this.since = now;
    this.value += step;
  }

  mean(now) { return (this.area + this.value * (now - this.since)) / now; }
}

class PriorityQueue {
  constructor(precedes) {
    this.items = [];
    this.precedes = precedes;
  }

  isEmpty() { return this.items.length === 0; }

  push(item) {
    const items = this.items;
    let hole = items.length;
    items.push(item);
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (!this.precedes(item, items[parent])) break;
      items[hole] = items[parent];
      hole = parent;
    }
    items[hole] = item;
  }

  pop() {
    const items = this.items;
    const first = items[0];
    const item = items.pop();
    if (this.isEmpty()) return first;
    let hole = 0;
    while (2 * hole + 1 < items.length) {
      let child = 2 * hole + 1;
      if (child + 1 < items.length && this.precedes(items[child + 1], items[child])) child++;
      if (!this.precedes(items[child], item)) break;
      items[hole] = items[child];
      hole = child;
    }
    items[hole] = item;
    return first;
  }
}

class Simulation {
  constructor(seed) {
    this.now = 0;
    this.random = new Random(seed);
    this.scheduled = 0;
    this.agenda = new PriorityQueue((a, b) => a.precedes(b));
  }

  schedule(delay, event) {
    event.time = this.now + delay;
    event.serial = ++this.scheduled;
    this.agenda.push(event);
  }

  runUntil(end) {
    while (!this.agenda.isEmpty()) {
      const event = this.agenda.pop();
      if (event.time > end) break;
      this.now = event.time;
      event.happen(this);
    }
  }
}

class Event {
  constructor() {
    this.time = 0;
    this.serial = 0;
  }

  precedes(other) { return this.time < other.time || (this.time === other.time && this.serial < other.serial); }
}

class Arrival extends Event {
  constructor(network, hospital, gaps) {
    super();
    this.network = network;
    this.hospital = hospital;
    this.gaps = gaps;
  }

  happen(sim) {
    const urgency = sim.random.chance(0.15) ? 0 : sim.random.chance(0.4) ? 1 : 2;
    this.network.receive(new Patient(urgency, sim.now), this.hospital);
    const isNight = sim.now % DAY > 960;
    sim.schedule(this.gaps.sample(sim.random) * (isNight ? 1.7 : 1), this);
  }
}

class Transfer extends Event {
  constructor(patient, hospital) {
    super();
    this.patient = patient;
    this.hospital = hospital;
  }

  happen() { this.hospital.admit(this.patient); }
}

class Completion extends Event {
  constructor(department, request) {
    super();
    this.department = department;
    this.request = request;
  }

  happen() { this.department.finish(this.request); }
}

class Walkout extends Completion {
  happen() { this.department.abandon(this.request); }
}

class ShiftChange extends Event {
  constructor(department, step) {
    super();
    this.department = department;
    this.step = step;
  }

  happen(sim) {
    this.department.resize(this.step);
    sim.schedule(DAY, this);
  }
}

class Breakdown extends Event {
  constructor(department, uptime, downtime) {
    super();
    this.department = department;
    this.uptime = uptime;
    this.downtime = downtime;
  }

  happen(sim) {
    this.department.resize(-1);
    sim.schedule(this.downtime.sample(sim.random), new Repair(this));
  }
}

class Repair extends Event {
  constructor(breakdown) {
    super();
    this.breakdown = breakdown;
  }

  happen(sim) {
    this.breakdown.department.resize(1);
    sim.schedule(this.breakdown.uptime.sample(sim.random), this.breakdown);
  }
}

class Patient {
  constructor(urgency, arrived) {
    this.urgency = urgency;
    this.arrived = arrived;
  }

  isCritical() { return this.urgency === 0; }
  mayLeave() { return this.urgency === 2; }
}

class Request {
  constructor(patient, made, duration, onDone) {
    this.patient = patient;
    this.made = made;
    this.duration = duration;
    this.onDone = onDone;
    this.isWaiting = true;
  }
}

class FirstCome {
  name() { return "first come"; }
  rank(request) { return request.made; }
  precedes(a, b) { return this.rank(a) < this.rank(b); }
}

class MostUrgent extends FirstCome {
  name() { return "most urgent"; }
  rank(request) { return request.made + 90 * request.patient.urgency; }
}

class ShortestJob extends FirstCome {
  name() { return "shortest job"; }
  rank(request) { return request.duration; }
}

class Department {
  constructor(sim, name, capacity, durations, policy) {
    this.sim = sim;
    this.name = name;
    this.capacity = capacity;
    this.durations = durations;
    this.queue = new PriorityQueue((a, b) => policy.precedes(a, b));
    this.busy = new Level();
    this.waiting = new Level();
    this.waits = new Tally();
  }

  load() { return (this.busy.value + this.waiting.value) / Math.max(this.capacity, 1); }

  request(patient, onDone) {
    const request = new Request(patient, this.sim.now, this.durations.sample(this.sim.random), onDone);
    this.queue.push(request);
    this.waiting.change(this.sim.now, 1);
    this.dispatch();
    return request;
  }

  stopWaiting(request) {
    request.isWaiting = false;
    this.waiting.change(this.sim.now, -1);
  }

  // An abandoned request is skipped here, as a heap cannot cheaply remove it.
  dispatch() {
    while (this.busy.value < this.capacity && !this.queue.isEmpty()) {
      const request = this.queue.pop();
      if (request.isWaiting) this.start(request);
    }
  }

  start(request) {
    this.stopWaiting(request);
    this.busy.change(this.sim.now, 1);
    this.waits.record(this.sim.now - request.made);
    this.sim.schedule(request.duration, new Completion(this, request));
  }

  finish(request) {
    this.busy.change(this.sim.now, -1);
    this.dispatch();
    request.onDone(request.patient);
  }

  resize(step) {
    this.capacity += step;
    this.dispatch();
  }

  summary() { return `${this.name}: ${this.waits.summary()}, busy ${this.busy.mean(this.sim.now).toFixed(2)}`; }
}

// Those with minor complaints give up if they wait too long.
class Clinic extends Department {
  constructor(sim, name, capacity, durations, policy, patience) {
    super(sim, name, capacity, durations, policy);
    this.patience = patience;
    this.walkouts = 0;
  }

  request(patient, onDone) {
    const request = super.request(patient, onDone);
    if (request.isWaiting && patient.mayLeave()) {
      this.sim.schedule(this.patience.sample(this.sim.random), new Walkout(this, request));
    }
    return request;
  }

  abandon(request) {
    if (!request.isWaiting) return;
    this.stopWaiting(request);
    this.walkouts++;
  }

  summary() { return `${super.summary()}, ${this.walkouts} left`; }
}

class Hospital {
  constructor(sim, size, policy) {
    this.sim = sim;
    this.listeners = [];
    const visits = new Mixture(new Triangular(5, 12, 25), new Uniform(30, 70), 0.1);
    this.triage = new Department(sim, "triage", size, new Uniform(2, 8), new FirstCome());
    this.clinic = new Clinic(sim, "clinic", 3 * size, visits, policy, new Uniform(30, 120));
    this.imaging = new Department(sim, "imaging", size, new Triangular(8, 14, 30), policy);
    this.theatre = new Department(sim, "theatre", size, new Triangular(30, 60, 150), new MostUrgent());
    this.ward = new Department(sim, "ward", 14 * size, new Uniform(300, 1100), new FirstCome());
    sim.schedule(960, new ShiftChange(this.clinic, -size));
    sim.schedule(DAY, new ShiftChange(this.clinic, size));
    sim.schedule(500, new Breakdown(this.imaging, new Uniform(600, 3000), new Triangular(20, 45, 180)));
  }

  departments() { return [this.triage, this.clinic, this.imaging, this.theatre, this.ward]; }
  onDischarge(listener) { this.listeners.push(listener); }

  admit(patient) {
    if (patient.isCritical()) this.examine(patient);
    else this.triage.request(patient, (seen) => this.examine(seen));
  }

  examine(patient) {
    this.clinic.request(patient, (seen) => {
      if (this.sim.random.chance(0.25)) this.scan(seen);
      else this.treat(seen);
    });
  }

  scan(patient) { this.imaging.request(patient, (seen) => this.treat(seen)); }

  treat(patient) {
    if (patient.isCritical() && this.sim.random.chance(0.4)) this.theatre.request(patient, (seen) => this.keep(seen));
    else if (!patient.mayLeave() && this.sim.random.chance(0.12)) this.keep(patient);
    else this.discharge(patient);
  }

  keep(patient) { this.ward.request(patient, (seen) => this.discharge(seen)); }

  discharge(patient) {
    for (const listener of this.listeners) listener(patient);
  }
}

class Nearest {
  name() { return "nearest"; }
  choose(patient, nearest) { return nearest; }
}

class LeastLoaded {
  constructor(threshold) { this.threshold = threshold; }
  name() { return "least loaded"; }

  choose(patient, nearest, hospitals) {
    if (patient.isCritical() || nearest.clinic.load() < this.threshold) return nearest;
    return hospitals.reduce((best, other) => (other.clinic.load() < best.clinic.load() ? other : best), nearest);
  }
}

class Network {
  constructor(sim, policy, routing) {
    this.sim = sim;
    this.routing = routing;
    this.journeys = new Triangular(10, 15, 35);
    this.transfers = new Tally();
    this.stays = [new Histogram(30, 60), new Histogram(10, 120), new Tally()];
    this.hospitals = [2, 3, 4].map((size) => this.openHospital(size, policy));
  }

  openHospital(size, policy) {
    const hospital = new Hospital(this.sim, size, policy);
    hospital.onDischarge((patient) => this.stays[patient.urgency].record(this.sim.now - patient.arrived));
    this.sim.schedule(0, new Arrival(this, hospital, new Triangular(0, 0, 18 / size)));
    return hospital;
  }

  receive(patient, nearest) {
    const chosen = this.routing.choose(patient, nearest, this.hospitals);
    if (chosen === nearest) {
      nearest.admit(patient);
      return;
    }
    const journey = this.journeys.sample(this.sim.random);
    this.transfers.record(journey);
    this.sim.schedule(journey, new Transfer(patient, chosen));
  }

  report() {
    this.stays.forEach((stays, urgency) => console.log(`  urgency ${urgency}: ${stays.summary()}`));
    console.log(`  transfers: ${this.transfers.summary()}`);
    for (const department of this.hospitals[0].departments()) console.log(`  ${department.summary()}`);
  }
}

for (const routing of [new Nearest(), new LeastLoaded(1.5)]) {
  for (const policy of [new FirstCome(), new MostUrgent(), new ShortestJob()]) {
    const sim = new Simulation(20240229);
    const network = new Network(sim, policy, routing);
    sim.runUntil(DAYS * DAY);
    console.log(`${routing.name()}, ${policy.name()}: ${sim.scheduled} events`);
    network.report();
  }
}
