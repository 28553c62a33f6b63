//! The script's standard input, as decoded text. It is read only as far as it is asked for, so a
//! script can hold a conversation.
//!
//! The host's stream may call back into the script, so a built-in that reads input must declare
//! [`crate::Effects::Anything`].

use crate::decode::StreamDecoder;
use crate::platform::StandardInput;
use crate::{Host, Result, Runtime, reason};
use std::cell::{RefCell, RefMut};
use std::io::Read;

const CHUNK_BYTES: usize = 64 << 10;

struct Input {
    reader: Box<dyn Read>,
    chunk: Vec<u8>,
    decoder: StreamDecoder,
    text: String,
    /// The bytes of `text` that have been handed out.
    taken: usize,
    ended: bool,
    warned: bool,
}

impl Default for Input {
    fn default() -> Input {
        Input {
            reader: Box::new(StandardInput),
            chunk: vec![0; CHUNK_BYTES],
            decoder: StreamDecoder::default(),
            text: String::new(),
            taken: 0,
            ended: false,
            warned: false,
        }
    }
}

impl Input {
    fn unread(&self) -> &[u8] {
        &self.text.as_bytes()[self.taken..]
    }

    /// Waits for one more chunk, which may or may not complete any text.
    fn fill(&mut self, rt: &Runtime) -> Result<()> {
        rt.flush()?;
        rt.poll()?;
        let spent = self.text.floor_char_boundary(self.taken);
        self.text.drain(..spent);
        self.taken -= spent;
        rt.reserve(2 * (self.text.len() + self.decoder.waiting_bytes()))?;
        let count = rt.wait_for(|| self.reader.read(&mut self.chunk))?.map_err(|error| {
            rt.error("IOError", format!("cannot read input: {}", reason(&error)))
        })?;
        self.ended = count == 0;
        self.decoder.feed(&self.chunk[..count], rt.state::<Host>().encoding.get(), &mut self.text);
        // A script that the host's stream has called may have been stopped.
        rt.poll()?;
        match self.decoder.doubt {
            Some(doubt) if !std::mem::replace(&mut self.warned, true) => {
                rt.print_error(&format!("warning: {}\n", doubt.warning("standard input")))
            }
            _ => Ok(()),
        }
    }
}

impl Runtime {
    /// Drops whatever the earlier input had left.
    pub fn set_stdin(&self, reader: Box<dyn Read>) {
        self.state::<RefCell<Input>>().replace(Input { reader, ..Input::default() });
    }

    /// Lets input go on after its end, as a terminal's does after Ctrl-D.
    pub fn reopen_input(&self) {
        let input = self.state::<RefCell<Input>>();
        let mut input = input.borrow_mut();
        if std::mem::take(&mut input.ended) {
            input.decoder = StreamDecoder::default();
        }
    }

    /// The host's stream may call a script that reads input too.
    fn borrow_input<'a>(&self, input: &'a RefCell<Input>) -> Result<RefMut<'a, Input>> {
        input.try_borrow_mut().map_err(|_| {
            self.error("IOError", "cannot read input from inside the stream that gives it")
        })
    }

    /// The next line without its end, or `None` at the end of the input.
    pub fn read_line(&self) -> Result<Option<String>> {
        let input = self.state::<RefCell<Input>>();
        let mut input = self.borrow_input(&input)?;
        let mut searched = 0;
        let length = loop {
            match input.unread()[searched..].iter().position(|&byte| byte == b'\n') {
                Some(at) => break searched + at,
                None if input.ended && input.unread().is_empty() => return Ok(None),
                None if input.ended => break input.unread().len(),
                None => searched = input.unread().len(),
            }
            input.fill(self)?;
        };
        // `read_byte` may have stopped inside a character.
        let line = String::from_utf8_lossy(&input.unread()[..length]).into_owned();
        input.taken = input.text.len().min(input.taken + length + 1);
        Ok(Some(line))
    }

    /// The next byte of the input as UTF-8, or `None` at its end.
    pub fn read_byte(&self) -> Result<Option<u8>> {
        let input = self.state::<RefCell<Input>>();
        let mut input = self.borrow_input(&input)?;
        while input.unread().is_empty() && !input.ended {
            input.fill(self)?;
        }
        Ok(input.unread().first().copied().inspect(|_| input.taken += 1))
    }
}

#[cfg(test)]
mod tests {
    use crate::Runtime;
    use std::io::Read;

    #[test]
    fn lines_and_bytes_come_from_one_stream() {
        let rt = Runtime::for_test();
        rt.set_stdin(Box::new(b"\xEF\xBB\xBFone\r".chain(&b"\n\nxtw"[..]).chain(&b"o"[..])));
        assert_eq!(rt.read_line().unwrap().as_deref(), Some("one"));
        assert_eq!(rt.read_line().unwrap().as_deref(), Some(""));
        assert_eq!(rt.read_byte().unwrap(), Some(b'x'));
        assert_eq!(rt.read_line().unwrap().as_deref(), Some("two"));
        assert_eq!((rt.read_line().unwrap(), rt.read_byte().unwrap()), (None, None));
    }
}
