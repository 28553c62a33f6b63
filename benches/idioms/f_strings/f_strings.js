const SHOWS = 160;
let state = 1;

function below(limit) {
  state = (state * 1021 + 12345) % 1048573;
  return state % limit;
}

const twoDigits = (n) => String(n).padStart(2, "0");

function ticket(number, seat, minutes, cents) {
  const time = `${Math.floor(minutes / 60)}:${twoDigits(minutes % 60)}`;
  return `#${number} seat ${seat} at ${time} for ${Math.floor(cents / 100)}.${twoDigits(cents % 100)}`;
}

function sell(show) {
  const booked = new Map();
  const lines = [];
  let refused = 0;
  for (let request = 0; request < 4000; request++) {
    const row = 1 + below(40);
    const chair = 1 + below(50);
    const seat = `${row}-${chair}`;
    if (booked.has(seat)) {
      refused++;
      continue;
    }
    booked.set(seat, request);
    lines.push(ticket(show * 4000 + request, seat, 600 + (show % 48) * 15, 9000 - row * 175));
  }
  return { text: lines.join("\n"), refused };
}

let [written, turnedAway] = [0, 0];
for (let show = 0; show < SHOWS; show++) {
  const { text, refused } = sell(show);
  written += text.length;
  turnedAway += refused;
  if (show % 50 === 0) console.log(text.slice(0, text.indexOf("\n")));
}
console.log(`${written} characters, ${turnedAway} refused`);
