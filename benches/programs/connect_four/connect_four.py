from typing import Sequence, TypeVar

T = TypeVar("T")

GAMES = 6
DEPTH = 5
COLUMNS, ROWS = 7, 6
CENTRE_FIRST = [3, 2, 4, 1, 5, 0, 6]
DIRECTIONS = [(1, 0), (0, 1), (1, 1), (1, -1)]
LINE_SCORES = [0, 1, 5, 25]
WIN = 100000
NO_MOVE = -1


class Random:
    def __init__(self, seed: int) -> None:
        self.state = seed

    def next(self) -> int:
        self.state = self.state * 48271 % 2147483647
        return self.state

    def below(self, limit: int) -> int:
        return self.next() % limit

    def pick(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]


rng = Random(42)


def is_inside(column: int, row: int) -> bool:
    return 0 <= column < COLUMNS and 0 <= row < ROWS


LINES = [
    [(column + i * dx, row + i * dy) for i in range(4)]
    for column in range(COLUMNS)
    for row in range(ROWS)
    for dx, dy in DIRECTIONS
    if is_inside(column + 3 * dx, row + 3 * dy)
]


def opponent(player: str) -> str:
    return "O" if player == "X" else "X"


class Board:
    def __init__(self) -> None:
        self.cells = [["."] * ROWS for _ in range(COLUMNS)]
        self.heights = [0] * COLUMNS
        self.history: list[int] = []

    def moves(self) -> list[int]:
        return [column for column in CENTRE_FIRST if self.heights[column] < ROWS]

    def play(self, column: int, player: str) -> None:
        self.cells[column][self.heights[column]] = player
        self.heights[column] += 1
        self.history.append(column)

    def undo(self) -> None:
        column = self.history.pop()
        self.heights[column] -= 1
        self.cells[column][self.heights[column]] = "."

    def run_length(self, column: int, row: int, dx: int, dy: int) -> int:
        player = self.cells[column][row]
        length = 0
        x, y = column + dx, row + dy
        while is_inside(x, y) and self.cells[x][y] == player:
            length += 1
            x, y = x + dx, y + dy
        return length

    def last_move_won(self) -> bool:
        column = self.history[-1]
        row = self.heights[column] - 1
        for dx, dy in DIRECTIONS:
            if self.run_length(column, row, dx, dy) + self.run_length(column, row, -dx, -dy) >= 3:
                return True
        return False

    def score(self, player: str) -> int:
        total = 0
        for line in LINES:
            mine, theirs = 0, 0
            for column, row in line:
                cell = self.cells[column][row]
                if cell == player:
                    mine += 1
                elif cell != ".":
                    theirs += 1
            if theirs == 0:
                total += LINE_SCORES[mine]
            elif mine == 0:
                total -= LINE_SCORES[theirs]
        return total


positions = 0


def search(board: Board, player: str, depth: int, alpha: int, beta: int) -> tuple[int, int]:
    global positions
    positions += 1
    if board.last_move_won():
        return -WIN - depth, NO_MOVE
    if depth == 0:
        return board.score(player), NO_MOVE
    moves = board.moves()
    if not moves:
        return 0, NO_MOVE
    best = moves[0]
    for column in moves:
        board.play(column, player)
        reply, _ = search(board, opponent(player), depth - 1, -beta, -alpha)
        board.undo()
        if -reply > alpha:
            alpha, best = -reply, column
        if alpha >= beta:
            break
    return alpha, best


def play_game() -> tuple[str, list[int]]:
    board, player = Board(), "X"
    while board.moves():
        if len(board.history) < 4:
            column = rng.pick(board.moves())
        else:
            _, column = search(board, player, DEPTH, -2 * WIN, 2 * WIN)
        board.play(column, player)
        if board.last_move_won():
            return player, board.history
        player = opponent(player)
    return "nobody", board.history


for game in range(1, GAMES + 1):
    winner, history = play_game()
    print(f"game {game}: {winner} wins after {''.join(map(str, history))}")
print(f"{positions} positions")
