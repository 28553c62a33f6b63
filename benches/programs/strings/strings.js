function build(count, offset) {
  let text = "";
  for (let i = 0; i < count; i++) {
    text += `item${i % 97}=${(i + offset) * 37 % 10000};`;
    if (i % 8 === 7) text += "\n";
  }
  return text;
}

function scan(text) {
  let total = 0, number = 0, start = 0;
  for (let i = 0; i < text.length; i++) {
    const c = text[i];
    if (c === "=") {
      if (text.slice(start, i) === "item42") total += 1000;
      number = 0;
    } else if (c === ";") {
      total += number;
      start = i + 1;
    } else if (c === "\n") {
      start = i + 1;
    } else {
      const digit = text.charCodeAt(i) - 48;
      if (digit >= 0 && digit <= 9) number = number * 10 + digit;
    }
  }
  return total;
}

let total = 0;
let length = 0;
for (let offset = 0; offset < 300; offset++) {
  const text = build(2000, offset);
  total += scan(text);
  length += text.replaceAll("item", "x").toUpperCase().length;
}
console.log(`${total} ${length}`);
