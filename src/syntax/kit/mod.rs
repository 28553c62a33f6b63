//! The lexer and Pratt parser that all the front ends share.
//!
//! A language describes its tokens in a [`Lexicon`] and its operators in a [`Grammar`], and writes
//! its statements as methods of `Parser<ItsGrammar>`. The kit reports every error it can recover
//! from, and bounds nesting and the height of the tree, so that no later stage runs out of stack.

mod forms;
mod lexer;
mod literal;
mod parser;
mod pratt;
mod recovery;
mod stack;
mod token;

pub use lexer::{Lexicon, NumberForms, StringForms};
pub use parser::{Grammar, Parse, Parser};
pub use pratt::{Infix, Precedence};
pub use stack::within_stack_limit;
pub use token::{Flaw, Token, TokenKind};

use steelhead_runtime::Runtime;

/// How deep brackets and blocks may nest.
pub const MOST_NESTING: usize = 1_000;
/// How many operators may wait for their right operands, as in `- - - x` or `a = b = c`.
const MOST_PENDING_OPERATORS: usize = 110_000;
/// The height of the tallest tree: room for 100,000 links of two nodes each, as in `a.b().c()`.
const MOST_HEIGHT: u32 = 220_000;
/// After this many errors the text is probably in another language, and more would not help.
const MOST_ERRORS: usize = 100;
/// One argument is kept for a method's receiver.
pub const MOST_PARAMETERS: usize = Runtime::MOST_ARGUMENTS - 1;
