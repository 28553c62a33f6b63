//! Gives every run the same standard input. It is read only a little ahead of what a run asks for,
//! so input that never ends, or never comes, does no harm.

use std::io::{self, IsTerminal, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

const CHUNK_BYTES: usize = 64 << 10;
/// How often a wait for input looks whether the run has ended.
const PATIENCE: Duration = Duration::from_millis(10);

pub struct Replay {
    seen: Vec<u8>,
    more: Receiver<Vec<u8>>,
}

impl Replay {
    /// A terminal counts as empty, because nobody would see the script's prompts.
    pub fn of_stdin() -> io::Result<Replay> {
        let (sender, more) = sync_channel(0);
        let pump = move || {
            let mut chunk = vec![0; CHUNK_BYTES];
            while let Ok(count @ 1..) = io::stdin().read(&mut chunk)
                && sender.send(chunk[..count].to_vec()).is_ok()
            {}
        };
        if !io::stdin().is_terminal() {
            std::thread::Builder::new().spawn(pump)?;
        }
        Ok(Replay { seen: Vec::new(), more })
    }

    /// Writes from the start, until the input or the run ends.
    pub fn feed(&mut self, mut run: impl Write, has_ended: &AtomicBool) {
        let mut written = 0;
        while run.write_all(&self.seen[written..]).is_ok() && !has_ended.load(Ordering::Relaxed) {
            written = self.seen.len();
            match self.more.recv_timeout(PATIENCE) {
                Ok(chunk) => self.seen.extend(chunk),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }
}
