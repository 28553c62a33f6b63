//! The numbers that decide what is compiled, and when. A *tick* is a call or a round of a loop.

/// Enough for feedback to settle, and some tens of microseconds in the interpreter.
pub const HOT_CALLS: i32 = 400;
pub const HOT_ROUNDS: i32 = 1000;

/// A function or loop that has ticked this often when a loop in it gets hot is compiled instead.
pub const BUSY_TICKS: i32 = 16;
/// How far back such a loop is looked for, which keeps a script of many loops linear.
pub const MOST_LOOPS_SEARCHED: usize = 32;

/// Instructions that a hot unit runs between looks at whether the compile thread is free. The first
/// to find it so is compiled, which favours those that the interpreter spends most time on.
pub const INSTRUCTIONS_WHILE_COMPILING: i32 = 8000;
/// The least and the most ticks that this may come to.
pub const TICKS_WHILE_COMPILING: [i32; 2] = [50, 1000];
/// Between the interpreter's looks at whether it has been asked to stop.
pub const TICKS_BETWEEN_POLLS: i32 = 1000;
/// That code compiled without feedback runs, gathering some, before it is compiled again.
pub const WARM_UP_TICKS: i64 = 20;

/// Exits after which a unit's first version is replaced. An exit costs a thousandth of a
/// compilation, and waiting lets the interpreter see more of what has changed.
pub const TOLERATED_EXITS: u64 = 6;
/// The same in eager mode, which is for testing. The interpreter must have seen at least one.
pub const EAGERLY_TOLERATED_EXITS: u64 = 1;

/// Code that takes this many times as many before its next version is ready is given up at once.
pub const STORM_FACTOR: u64 = 2;

/// Versions that learn something are replaced as promptly as the first, this many times. After that
/// the tolerated exits double with each.
pub const PROMPT_VERSIONS: u32 = 4;
/// Limits on those doublings. The first is about where exits have cost what compiling does; a large
/// unit gets more.
pub const LONGEST_FRUITFUL_BACKOFF: u32 = 8;
pub const LONGEST_BACKOFF: u32 = 40;

/// In bytecode instructions. Each takes about a second to compile.
pub const LARGEST_UNIT: usize = 20_000;
/// Compile time grows with the square of how deeply loops nest.
pub const DEEPEST_LOOPS: usize = 24;
/// Live registers summed over a unit's instructions, which bounds what its exits must save.
pub const MOST_LIVE_VALUES: usize = 600_000;
