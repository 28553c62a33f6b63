//! Parses strict JSON (RFC 8259), with open containers on a stack of its own.

use crate::library::arguments::quoted;
use crate::library::convert::int_of_digits;
use steelhead_runtime::{List, Map, Result, Runtime, Thrown, Value};

pub fn parse(rt: &Runtime, text: &str) -> Result<Value> {
    let mut reader = Reader { rt, text: text.strip_prefix('\u{FEFF}').unwrap_or(text), at: 0 };
    // Each open container, with a map's pending key above it. A list, so the collector sees them.
    let open = List::new(rt);
    'values: loop {
        rt.poll()?;
        let mut value = if reader.eat(b'[')? {
            let list = List::new(rt).into();
            if !reader.eat(b']')? {
                open.push(rt, list)?;
                continue;
            }
            list
        } else if reader.eat(b'{')? {
            let map = Map::new(rt).into();
            if !reader.eat(b'}')? {
                open.extend(rt, &[map, reader.key()?])?;
                continue;
            }
            map
        } else {
            reader.scalar()?
        };
        while let Some(top) = open.pop(rt) {
            rt.poll_if_long(open.len())?;
            if let Some(list) = top.cast::<List>() {
                list.push(rt, value)?;
                if reader.continues(b']', "`,` or `]`")? {
                    open.push(rt, top)?;
                    continue 'values;
                }
                value = top;
            } else {
                let map = open.pop(rt).and_then(Value::cast::<Map>).expect("a key lies on its map");
                map.set(rt, top, value)?;
                if reader.continues(b'}', "`,` or `}`")? {
                    open.extend(rt, &[map.into(), reader.key()?])?;
                    continue 'values;
                }
                value = map.into();
            }
        }
        reader.skip_space()?;
        return reader.peek().map_or(Ok(value), |_| Err(reader.expected("the end of the text")));
    }
}

struct Reader<'a> {
    rt: &'a Runtime,
    text: &'a str,
    at: usize,
}

impl Reader<'_> {
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn take(&mut self, accepts: impl Fn(u8) -> bool) -> bool {
        let found = self.peek().is_some_and(accepts);
        self.at += usize::from(found);
        found
    }

    #[inline]
    fn take_all(&mut self, accepts: impl Fn(u8) -> bool) -> Result<()> {
        self.at += self.rt.run_length(&self.text.as_bytes()[self.at..], accepts)?;
        Ok(())
    }

    #[inline]
    fn skip_space(&mut self) -> Result<()> {
        let is_space = |byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r');
        // Most tokens have one space before them, or none.
        if self.take(is_space) && self.take(is_space) { self.take_all(is_space) } else { Ok(()) }
    }

    #[inline]
    fn eat(&mut self, wanted: u8) -> Result<bool> {
        self.skip_space().map(|()| self.take(|byte| byte == wanted))
    }

    /// Whether a comma follows an item, rather than the `closing` bracket.
    fn continues(&mut self, closing: u8, wanted: &str) -> Result<bool> {
        let more = self.eat(b',')?;
        if more || self.eat(closing)? { Ok(more) } else { Err(self.expected(wanted)) }
    }

    fn key(&mut self) -> Result<Value> {
        if !self.eat(b'"')? {
            return Err(self.expected("a key in double quotes"));
        }
        let key = self.rest_of_string()?;
        if self.eat(b':')? { Ok(key) } else { Err(self.expected("`:`")) }
    }

    fn scalar(&mut self) -> Result<Value> {
        if self.eat(b'"')? {
            return self.rest_of_string();
        } else if matches!(self.peek(), Some(b'-' | b'0'..=b'9')) {
            return self.number();
        }
        for (word, value) in [("true", Value::TRUE), ("false", Value::FALSE), ("null", Value::NIL)]
        {
            if self.text[self.at..].starts_with(word) {
                self.at += word.len();
                return Ok(value);
            }
        }
        Err(self.expected("a value"))
    }

    fn digits(&mut self) -> Result<()> {
        let start = self.at;
        self.take_all(|byte| byte.is_ascii_digit())?;
        if self.at > start { Ok(()) } else { Err(self.expected("a digit")) }
    }

    fn number(&mut self) -> Result<Value> {
        let start = self.at;
        self.take(|byte| byte == b'-');
        if !self.take(|byte| byte == b'0') {
            self.digits()?;
        }
        let whole_end = self.at;
        if self.take(|byte| byte == b'.') {
            self.digits()?;
        }
        if self.take(|byte| matches!(byte, b'e' | b'E')) {
            self.take(|byte| matches!(byte, b'+' | b'-'));
            self.digits()?;
        }
        let text = &self.text[start..self.at];
        if self.at == whole_end {
            return int_of_digits(self.rt, text);
        }
        self.rt.parse_float(text)?.map(Value::float).ok_or_else(|| self.expected("a number"))
    }

    fn rest_of_string(&mut self) -> Result<Value> {
        let mut unescaped = String::new();
        loop {
            let start = self.at;
            self.take_all(|byte| byte >= b' ' && byte != b'"' && byte != b'\\')?;
            let plain = &self.text[start..self.at];
            if self.take(|byte| byte == b'"') {
                if unescaped.is_empty() {
                    return self.rt.string(plain);
                }
                self.rt.write_text(&mut unescaped, plain)?;
                return self.rt.string(&unescaped);
            } else if !self.take(|byte| byte == b'\\') {
                return Err(self.expected("the string's closing quote"));
            }
            self.rt.poll()?;
            self.rt.write_text(&mut unescaped, plain)?;
            unescaped.push(self.escape()?);
        }
    }

    fn escape(&mut self) -> Result<char> {
        let character = match self.peek() {
            Some(b'u') => return self.unicode_escape(),
            Some(byte @ (b'"' | b'\\' | b'/')) => byte.into(),
            Some(b'b') => '\x08',
            Some(b'f') => '\x0C',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            _ => return Err(self.expected("an escape")),
        };
        self.at += 1;
        Ok(character)
    }

    fn unicode_escape(&mut self) -> Result<char> {
        let first = self.code_unit()?;
        if let Some(character) = char::from_u32(first.into()) {
            return Ok(character);
        }
        let second = if self.text[self.at..].starts_with("\\u") {
            self.at += 1;
            self.code_unit()?
        } else {
            0
        };
        let pair = char::decode_utf16([first, second]).next().and_then(|pair| pair.ok());
        pair.ok_or_else(|| self.expected("the other half of a surrogate pair"))
    }

    /// Reads `u` and four hexadecimal digits.
    fn code_unit(&mut self) -> Result<u16> {
        self.at += 1;
        (0..4).try_fold(0, |unit, _| {
            let digit = self.peek().and_then(|byte| char::from(byte).to_digit(16));
            let digit = digit.ok_or_else(|| self.expected("a hexadecimal digit"))?;
            self.at += 1;
            Ok(unit << 4 | digit as u16)
        })
    }

    #[cold]
    fn expected(&self, wanted: &str) -> Thrown {
        let (before, after) = self.text.split_at(self.at);
        let (mut line, mut column) = (1, 1);
        for piece in self.rt.text_pieces(before) {
            let piece = match piece {
                Ok(piece) => piece,
                Err(stopped) => return stopped,
            };
            line += piece.matches('\n').count();
            column = match piece.rsplit_once('\n') {
                Some((_, last_line)) => last_line.chars().count() + 1,
                None => column + piece.chars().count(),
            };
        }
        let found = after.chars().next().map_or("the end".to_owned(), |c| quoted(&c.to_string()));
        self.rt.error(
            "ValueError",
            format!(
                "invalid JSON at line {line}, column {column}: expected {wanted}, found {found}"
            ),
        )
    }
}
