//! Advice for people who bring habits from Python, JavaScript and C.

use super::grammar::{LEXICON, Trout};
use crate::syntax::Span;
use crate::syntax::kit::{Grammar, Parser, TokenKind};

pub const FLOOR_DIVISION: &str = "`//` starts a comment; division that rounds down is `~/`";
const LAMBDA: &str = "a function as a value is `fn (x) { x + 1 }`";
const CONDITIONAL: &str = "a conditional value is `if c { a } else { b }`";
const LOOPS: &str = "loops are `for i = 0..n { … }` and `for x in items { … }`";
const IMPORT: &str = "write `import \"file.trout\" as name`; the built-ins need no import";
const CATCH: &str = "write `try { … } catch e { … }`";
const SEVERAL: &str = "several names or values stand in parentheses: `(a, b)`";

/// What a word of another language is in trout.
fn for_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "elif" | "elseif" | "elsif" => "write `else if`",
        "def" | "function" | "func" | "fun" => "a function is `fn name(a, b) { … }`",
        "lambda" => LAMBDA,
        "const" | "local" | "val" | "mut" | "int" | "float" | "double" | "auto" => {
            "declare a variable with `var name = …`"
        }
        "global" | "nonlocal" => "a function can assign to any variable that it can see",
        "raise" => "write `throw`",
        "except" | "finally" => CATCH,
        "new" => "call the class to make an instance: `Point(1, 2)`",
        "extends" => "a subclass is `class B < A { … }`",
        "constructor" => "the constructor is `fn init(…) { … }`",
        "print" | "assert" => "a call needs parentheses around its arguments",
        "is" => "compare with `==`",
        "from" => IMPORT,
        "do" | "then" => "a body stands in braces: `{ … }`",
        "switch" | "match" => "choose with `if` and `else if`",
        "del" | "delete" => "remove with `map.remove(key)` or `list.remove_at(index)`",
        _ => return None,
    })
}

pub fn for_syntax_error(parser: &Parser<Trout>) -> Option<&'static str> {
    let (previous, token) = (parser.previous, parser.token);
    let (before, here) = (parser.text(previous.span), parser.text(token.span));
    let gap = parser
        .text(Span { start: previous.span.end, end: token.span.start.max(previous.span.end) });
    let first = LEXICON.token_from(parser.source(), parser.state.context.statement_start as usize);
    let statement = parser.text(first.span);
    let so_far = parser.text(Span { end: token.span.start.max(first.span.start), ..first.span });
    let in_square_brackets = so_far.matches('[').count() > so_far.matches(']').count();
    let comment = gap.trim_start_matches(' ').strip_prefix("//").and_then(|it| it.lines().next());
    if comment.is_some_and(|text| text.contains([')', ']', '{'])) {
        return Some(FLOOR_DIVISION);
    }
    let is_word = |kind| kind == TokenKind::Name && !token.starts_line();
    let word = is_word(previous.kind).then(|| for_word(before)).flatten();
    let word = word.filter(|_| !matches!(token.kind, TokenKind::Invalid(_)));
    Some(match (before, here) {
        (_, "#") => "comments start with `//`",
        (_, "'") => "strings stand in double quotes",
        (_, "`" | "$") => "interpolate with an f-string: `f\"x = {x}\"`",
        (_, "?") => CONDITIONAL,
        (_, "\\") if !parser.after(token).starts_line() => {
            "quotes in an f-string's field need no backslash: `f\"{m[\"key\"]}\"`"
        }
        (_, "\\") => "a line goes on after an operator, or inside brackets",
        _ if matches!(token.kind, TokenKind::Invalid(_)) => return None,
        _ if word.is_some() => return word,
        ("=" | "-", ">") if gap.is_empty() => LAMBDA,
        ("==" | "!=", "=") if gap.is_empty() => "compare with `==` and `!=`",
        ("**", "=") if gap.is_empty() => "write `x = x ** y`",
        ("+", "+") if gap.is_empty() => "write `+= 1`",
        ("catch", _) => CATCH,
        ("super", _) => "call the superclass's method by name: `super.init(…)`",
        (_, "not") if parser.after(token).spelling() == "in" => "write `not (a in b)`",
        (_, "if") if !token.starts_line() => CONDITIONAL,
        (_, "for") if !token.starts_line() => "use a loop, or a list's `map` and `filter`",
        (_, "." | "..") if statement == "for" => LOOPS,
        (_, "..") => {
            "`..` stands only in `for i = a..b` and `items[a..b]`; a value is `range(a, b)`"
        }
        (_, ".") => "a number starts with a digit: `0.5`",
        (".", _)
            if so_far.trim_end().trim_end_matches('.').ends_with(|c: char| c.is_ascii_digit()) =>
        {
            "a digit follows the point of a number: `1.0`"
        }
        (_, ":") if in_square_brackets => "a slice is `items[a..b]`",
        (_, ":") if matches!(first.kind, TokenKind::String | TokenKind::Int) => {
            "`{` opens a block at the start of a statement; put a map in parentheses there"
        }
        (_, ":") if parser.after(token).starts_line() || matches!(statement, "if" | "while") => {
            "a body stands in braces, with no colon: `{ … }`"
        }
        (_, ":") if matches!(statement, "var" | "let" | "fn") && !so_far.contains('=') => {
            "there are no type annotations"
        }
        (_, "=") if statement == "fn" => "parameters have no default values",
        (_, ",") if !so_far.contains(['(', '[']) && before != "," => SEVERAL,
        (_, "(") if statement == "class" => "a subclass is `class B < A { … }`",
        _ if token.starts_line() && Trout::INFIX.iter().any(|operator| operator.0 == here) => {
            "to continue a line, put the operator at its end"
        }
        _ if statement == "for" => LOOPS,
        _ if statement == "import" => IMPORT,
        _ => {
            return for_word(here).filter(|_| here != "print").or_else(|| {
                for_word(statement)
                    .filter(|_| !matches!(statement, "print" | "assert" | "int" | "float"))
            });
        }
    })
}
