const GAMES = 6;
const DEPTH = 5;
const COLUMNS = 7;
const ROWS = 6;
const CENTRE_FIRST = [3, 2, 4, 1, 5, 0, 6];
const DIRECTIONS = [{ dx: 1, dy: 0 }, { dx: 0, dy: 1 }, { dx: 1, dy: 1 }, { dx: 1, dy: -1 }];
const LINE_SCORES = [0, 1, 5, 25];
const WIN = 100000;
let seed = 42;

function nextRandom() {
  seed = (seed * 48271) % 2147483647;
  return seed;
}

function below(limit) {
  return nextRandom() % limit;
}

function pick(items) {
  return items[below(items.length)];
}

function isInside(column, row) {
  return column >= 0 && column < COLUMNS && row >= 0 && row < ROWS;
}

function makeLines() {
  const lines = [];
  for (let column = 0; column < COLUMNS; column++) {
    for (let row = 0; row < ROWS; row++) {
      for (const { dx, dy } of DIRECTIONS) {
        if (isInside(column + 3 * dx, row + 3 * dy)) {
          lines.push([0, 1, 2, 3].map((i) => ({ column: column + i * dx, row: row + i * dy })));
        }
      }
    }
  }
  return lines;
}

const LINES = makeLines();

const opponent = (player) => (player === "X" ? "O" : "X");

class Board {
  cells = Array.from({ length: COLUMNS }, () => new Array(ROWS).fill("."));
  heights = new Array(COLUMNS).fill(0);
  history = [];

  moves() {
    return CENTRE_FIRST.filter((column) => this.heights[column] < ROWS);
  }

  play(column, player) {
    this.cells[column][this.heights[column]++] = player;
    this.history.push(column);
  }

  undo() {
    const column = this.history.pop();
    this.cells[column][--this.heights[column]] = ".";
  }

  runLength(column, row, dx, dy) {
    const player = this.cells[column][row];
    let length = 0;
    let x = column + dx;
    let y = row + dy;
    while (isInside(x, y) && this.cells[x][y] === player) {
      length++;
      x += dx;
      y += dy;
    }
    return length;
  }

  lastMoveWon() {
    const column = this.history.at(-1);
    const row = this.heights[column] - 1;
    for (const { dx, dy } of DIRECTIONS) {
      if (this.runLength(column, row, dx, dy) + this.runLength(column, row, 0 - dx, 0 - dy) >= 3) {
        return true;
      }
    }
    return false;
  }

  score(player) {
    let total = 0;
    for (const line of LINES) {
      let mine = 0;
      let theirs = 0;
      for (const { column, row } of line) {
        const cell = this.cells[column][row];
        if (cell === player) mine++;
        else if (cell !== ".") theirs++;
      }
      if (theirs === 0) total += LINE_SCORES[mine];
      else if (mine === 0) total -= LINE_SCORES[theirs];
    }
    return total;
  }
}

let positions = 0;

function search(board, player, depth, alpha, beta) {
  positions++;
  if (board.lastMoveWon()) return { score: -WIN - depth, column: null };
  if (depth === 0) return { score: board.score(player), column: null };
  const moves = board.moves();
  if (moves.length === 0) return { score: 0, column: null };
  let best = moves[0];
  for (const column of moves) {
    board.play(column, player);
    const reply = search(board, opponent(player), depth - 1, -beta, -alpha).score;
    board.undo();
    if (-reply > alpha) {
      alpha = -reply;
      best = column;
    }
    if (alpha >= beta) break;
  }
  return { score: alpha, column: best };
}

function playGame() {
  const board = new Board();
  let player = "X";
  while (board.moves().length > 0) {
    const column =
      board.history.length < 4
        ? pick(board.moves())
        : search(board, player, DEPTH, -2 * WIN, 2 * WIN).column;
    board.play(column, player);
    if (board.lastMoveWon()) return [player, board.history];
    player = opponent(player);
  }
  return ["nobody", board.history];
}

for (let game = 1; game <= GAMES; game++) {
  const [winner, history] = playGame();
  console.log(`game ${game}: ${winner} wins after ${history.join("")}`);
}
console.log(`${positions} positions`);
