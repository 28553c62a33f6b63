//! Strings that share buffers hold the same text as Rust's strings, which do not.

use super::*;
use crate::{Cause, StopReason};

fn on_a_runtime(test: impl FnOnce(&Runtime) -> Result<()>) {
    let rt = Runtime::for_test();
    assert!(rt.enter(|| test(&rt).is_ok()).unwrap());
}

fn plus(rt: &Runtime, string: Str, more: &str) -> Result<Str> {
    string.concat(rt, Str::new(rt, more)?)
}

/// A pending string of about `bytes`, whose head cannot grow in place.
fn forked(rt: &Runtime, bytes: usize) -> Result<Str> {
    let start = plus(rt, Str::new(rt, "é")?.repeat(rt, bytes / 2)?, "a")?;
    plus(rt, start, "taken")?;
    plus(rt, start, "b").inspect(|string| assert!(string.is_pending()))
}

fn depth(string: Str) -> usize {
    std::iter::successors(string.parts(), |parts| parts.tail.parts()).count()
}

#[test]
fn branches_of_a_text_keep_their_own_characters() {
    on_a_runtime(|rt| {
        rt.stress_collector();
        let mut state = 7_u64;
        let mut below = |limit: usize| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 33) as usize % limit
        };
        let first = "aé🐟".repeat(7000);
        let mut strings = [Str::new(rt, &first)?; 3];
        let mut texts = [(); 3].map(|()| first.chars().collect::<Vec<char>>());
        let mut deepest = 0;
        for _ in 0..250 {
            let from = below(3);
            let (mut string, mut text) = (strings[from], texts[from].clone());
            if below(6) == 0 {
                let (start, end) = (below(40), text.len() - below(600));
                (string, text) = (string.slice(rt, start, end)?, text[start..end].to_vec());
            }
            let more = ["x", "yü", "🐟"][below(3)].repeat([1, 1, 30, 700][below(4)]);
            string = plus(rt, string, &more)?;
            text.extend(more.chars());
            deepest = deepest.max(depth(string));

            let at = if below(2) == 0 { below(text.len()) } else { text.len() - 1 - below(900) };
            assert_eq!(string.character(rt, at)?.as_str(), text[at].to_string());
            let other = below(3);
            assert_eq!(string.compare(strings[other]), text.cmp(&texts[other]));
            if below(4) == 0 {
                let whole = Str::new(rt, &String::from_iter(&text))?;
                assert!(string.equals(whole) && string.hash() == whole.hash());
                assert_eq!(string.len(), whole.len());
                if below(4) == 0 {
                    assert!(string.text(rt)? == whole.as_str());
                }
            }
            let to = if below(4) == 0 { other } else { from };
            (strings[to], texts[to]) = (string, text);
        }
        assert!(deepest > 1, "no tail forked");
        Ok(())
    });
}

#[test]
fn a_buffer_keeps_its_table_when_it_has_no_string() {
    #[inline(never)]
    fn indexed_buffer(rt: &Runtime) -> Result<Buffer> {
        let buffer = Buffer::new(rt, 20_000)?;
        buffer.push("é".repeat(10_000).as_bytes());
        buffer.index(rt, 10_000, 20_000).map(|()| buffer)
    }
    /// Overwrites what earlier calls have left on the stack.
    #[inline(never)]
    fn clear_the_stack() {
        std::hint::black_box([0_u8; 1 << 14]);
    }
    on_a_runtime(|rt| {
        let buffer = indexed_buffer(rt)?;
        clear_the_stack();
        rt.stress_collector();
        for _ in 0..40 {
            Str::new(rt, &"z".repeat(10_000))?;
        }
        assert_eq!(buffer.stride_start(9000), Some(18_000));
        Ok(())
    });
}

#[test]
fn a_pending_string_is_compared_and_hashed_as_it_is() {
    on_a_runtime(|rt| {
        let (one, other) = (forked(rt, 10_000)?, forked(rt, 10_000)?);
        assert!(one.equals(other) && one.hash() == other.hash());
        assert!(one.compare(plus(rt, other, "c")?).is_lt());
        assert!(one.is_pending() && other.is_pending());
        Ok(())
    });
}

#[test]
fn a_string_that_has_no_room_to_settle_stays_whole() {
    on_a_runtime(|rt| {
        let string = forked(rt, 400_000)?;
        rt.set_memory_limit(1 << 20);
        let failure = rt.take_failure(string.text(rt).unwrap_err());
        assert!(matches!(failure.cause, Cause::Stopped(StopReason::OutOfMemory)));
        assert!(string.is_pending() && rt.poll().is_ok());

        assert!(string.as_str().ends_with("éab"));
        assert_eq!(rt.interrupt().requested(), Some(StopReason::OutOfMemory));
        Ok(())
    });
}
