const LINES = 32000;
const VISIT_GAP = 1800;
const METHODS = ["GET", "GET", "GET", "GET", "POST", "PUT"];
const STATUSES = [200, 200, 200, 200, 200, 200, 304, 302, 404, 500];
const PAGES = ["/", "/search", "/items/", "/Items/", "/cart", "/users/", "/login", "/help", "/orders/"];
let seed = 42;

function nextRandom() {
  seed = (seed * 48271) % 2147483647;
  return seed;
}

function below(limit) {
  return nextRandom() % limit;
}

function fraction() {
  return nextRandom() / 2147483647;
}

function pick(items) {
  return items[below(items.length)];
}

function pickSkewed(items) {
  const x = fraction();
  return items[Math.floor(x * x * x * items.length)];
}

const twoDigits = (number) => String(Math.floor(number)).padStart(2, "0");
const right = (value, width) => String(value).padStart(width);
const compareText = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

function makeLine(second) {
  const visitor = below(3000);
  let path = pickSkewed(PAGES);
  if (path !== "/" && path.endsWith("/")) path += below(5000);
  if (path === "/search") path += `?q=fly&page=${below(9)}`;
  const time = `${twoDigits(second / 3600)}:${twoDigits((second / 60) % 60)}:${twoDigits(second % 60)}`;
  const request = `${pick(METHODS)} ${path} ${pick(STATUSES)}`;
  const size = below(100) === 0 ? "-" : below(50000);
  const delay = 5 + below(40) * below(40);
  const line = `10.0.${visitor >> 8}.${visitor % 256} [${time}] ${request} ${size} ${delay}ms`;
  return below(100) === 0 ? line.slice(0, 20) : line;
}

function toInt(text) {
  const number = Number(text);
  if (!Number.isInteger(number)) throw new Error("not a number");
  return number;
}

class Request {
  constructor(line) {
    const fields = line.split(" ");
    if (fields.length !== 7) throw new Error("short line");
    const [address, time, method, path, status, size, delay] = fields;
    const [hours, minutes, seconds] = time.slice(1, -1).split(":").map(toInt);
    this.address = address;
    this.second = hours * 3600 + minutes * 60 + seconds;
    this.page = `${method} ${generalForm(path)}`;
    this.status = toInt(status);
    this.size = toInt(size);
    this.delay = toInt(delay.slice(0, -2));
  }
}

function generalForm(path) {
  const query = path.indexOf("?");
  if (query >= 0) path = path.slice(0, query);
  const parts = path.toLowerCase().split("/");
  return parts.map((part) => (/^\d+$/.test(part) ? ":id" : part)).join("/");
}

function groupBy(requests, keyOf) {
  const groups = new Map();
  for (const request of requests) {
    const key = keyOf(request);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(request);
  }
  return groups;
}

function percentile(sorted, percent) {
  return sorted[Math.floor((sorted.length * percent) / 100)];
}

function reportPages(requests) {
  const pages = [...groupBy(requests, (request) => request.page)];
  pages.sort((a, b) => b[1].length - a[1].length || compareText(a[0], b[0]));
  pages.forEach(([page, hits], rank) => {
    const delays = hits.map((hit) => hit.delay).sort((a, b) => a - b);
    const failed = hits.filter((hit) => hit.status >= 400).length;
    const kilobytes = Math.floor(hits.reduce((total, hit) => total + hit.size, 0) / 1024);
    const spread = right(percentile(delays, 50), 5) + right(percentile(delays, 99), 6);
    if (rank % 4 === 0) {
      const share = right(((failed / hits.length) * 100).toFixed(1), 6);
      const traffic = `${right(hits.length, 7)}${share}%${right(kilobytes, 9)} kB`;
      console.log(page.padEnd(18) + traffic + spread);
    }
  });
}

function splitIntoVisits(requests) {
  const visits = [[requests[0]]];
  for (let i = 1; i < requests.length; i++) {
    if (requests[i].second - requests[i - 1].second > VISIT_GAP) visits.push([]);
    visits.at(-1).push(requests[i]);
  }
  return visits;
}

function reportVisits(requests) {
  let count = 0;
  let longest = 0;
  const moves = new Map();
  for (const own of groupBy(requests, (request) => request.address).values()) {
    for (const visit of splitIntoVisits(own)) {
      count++;
      longest = Math.max(longest, visit.at(-1).second - visit[0].second);
      for (let i = 1; i < visit.length; i++) {
        const move = `${visit[i - 1].page} -> ${visit[i].page}`;
        moves.set(move, (moves.get(move) ?? 0) + 1);
      }
    }
  }
  console.log(`${count} visits, the longest of ${longest} s`);
  const ranked = [...moves].sort((a, b) => b[1] - a[1] || compareText(a[0], b[0]));
  for (const [move, times] of ranked.slice(0, 3)) console.log(`${right(times, 7)} ${move}`);
}

const lines = Array.from({ length: LINES }, (_, i) => makeLine(Math.floor((i * 86400) / LINES)));
const log = lines.join("\n");
const requests = [];
let damaged = 0;
for (const line of log.split("\n")) {
  try {
    requests.push(new Request(line));
  } catch {
    damaged++;
  }
}
console.log(`${requests.length} requests, ${damaged} damaged lines`);
reportPages(requests);
reportVisits(requests);
