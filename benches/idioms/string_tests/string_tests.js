// JavaScript has no tests for classes of characters, so these compare ASCII ranges.
const ROUNDS = 350;
const FOLDERS = ["/api/v1/", "/api/v2/", "/static/", "/admin/", "/blog/2024/", "/"];
const STEMS = ["index", "users", "logo", "42", "my page", "../secret", "report7", "search?q=fly"];
const ENDINGS = ["", ".html", ".png", ".css", ".json"];
const METHODS = ["GET", "GET", "GET", "POST", "HEAD"];
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

const pick = (items) => items[below(items.length)];
const isAlpha = (code) => (code >= 97 && code <= 122) || (code >= 65 && code <= 90);
const isDigit = (code) => code >= 48 && code <= 57;
const isSpace = (code) => code === 32 || (code >= 9 && code <= 13);
const SLASH = "/".charCodeAt(0);
const DOT = ".".charCodeAt(0);

function kindOf(method, path) {
  if (path.includes("..")) return 0;
  if (path.startsWith("/api/")) return method === "POST" ? 1 : 2;
  if (path.endsWith(".png") || path.endsWith(".css")) return 3;
  if (path.startsWith("/admin") && method !== "HEAD") return 4;
  if (path === "/index.html" || path.includes("?")) return 5;
  return 6;
}

function oddness(path) {
  let score = 0;
  for (let i = 0; i < path.length; i++) {
    const code = path.charCodeAt(i);
    if (isAlpha(code) || isDigit(code) || code === SLASH || code === DOT) continue;
    score += isSpace(code) ? 10 : 1;
  }
  return score;
}

const requests = Array.from({ length: 5000 }, () => ({
  method: pick(METHODS),
  path: pick(FOLDERS) + pick(STEMS) + pick(ENDINGS),
}));
const counts = new Array(7).fill(0);
let odd = 0;
for (let round = 0; round < ROUNDS; round++) {
  for (const { method, path } of requests) {
    const kind = kindOf(method, path);
    counts[kind]++;
    if (kind === round % 7 || kind === 1) odd += oddness(path);
  }
}
console.log(`${counts.join(" ")} ${odd}`);
