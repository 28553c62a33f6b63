//! What holds for every parser: limits, odd text, and no panic or hang on any input.

use super::{LANGUAGES, Language, ParseOptions, Parsed};
use crate::syntax::{Severity, Source};

/// The stack that scripts run on.
const STACK_BYTES: usize = 300 << 20;
const LINKS: usize = 100_000;

fn on_script_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(test).unwrap().join().unwrap();
}

fn language(name: &str) -> &'static Language {
    LANGUAGES.iter().find(|language| language.name == name).unwrap()
}

fn source(text: &str) -> Source {
    Source::new("test".into(), None, text.into())
}

fn parse(name: &str, text: &str) -> Parsed {
    (language(name).parse)(&source(text), &ParseOptions::default())
}

/// Each error as `line: message`, with ` | hint` if it has one.
fn errors(name: &str, text: &str) -> Vec<String> {
    let source = source(text);
    let errors = parse(name, text).diagnostics.into_iter();
    errors
        .filter(|error| error.severity == Severity::Error)
        .map(|error| {
            let hint = error.hint.map(|hint| format!(" | {hint}")).unwrap_or_default();
            format!("{}: {}{hint}", source.line(error.span.start), error.message)
        })
        .collect()
}

#[track_caller]
fn assert_valid(name: &str, text: &str) {
    assert_eq!(errors(name, text), [""; 0], "{name}: {text:.80}");
}

#[track_caller]
fn assert_one_error(name: &str, text: &str, part: &str) {
    let errors = errors(name, text);
    assert!(matches!(&errors[..], [only] if only.contains(part)), "{name}: {text:.80}\n{errors:?}");
}

/// A program that evaluates `expression`, and how many brackets stand around it.
fn program(name: &str, expression: &str) -> (String, usize) {
    match name {
        "trout" | "calc" => (expression.to_owned(), 0),
        "kem" => (format!("kem bhai bhai bol {expression} aavjo bhai"), 0),
        "surface" => (format!("Int main() {{ return {expression}; }}"), 1),
        _ => (format!("print {expression};"), 0),
    }
}

fn nest(open: &str, middle: &str, close: &str, depth: usize) -> String {
    format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn nesting_stops_at_its_limit() {
    on_script_stack(|| {
        for &Language { name, .. } in LANGUAGES.iter().copied() {
            let parentheses = |depth| program(name, &nest("(", "1", ")", depth)).0;
            let room = 1_000 - program(name, "").1;
            assert_valid(name, &parentheses(room));
            assert_one_error(name, &parentheses(room + 1), "the limit is 1,000");
            assert_one_error(name, &parentheses(LINKS), "the limit is 1,000");
        }
        for (name, open, middle, close) in [
            ("trout", "{", "1", "}"),
            ("trout", "[", "1", "]"),
            ("trout", "if x {", "1", "}"),
            ("trout", "fn f() {", "1", "}"),
            ("trout", "if ", "x", " { 1 }"),
            ("trout", "f\"{ ", "1", " }\""),
            ("lox", "while (x) {", "1;", "}"),
            ("lox", "if (x) ", "1;", ""),
            ("spl", "while (x) ", "1;", ""),
        ] {
            assert_valid(name, &nest(open, middle, close, 1_000));
            assert_one_error(name, &nest(open, middle, close, 1_001), "the limit is 1,000");
        }
    });
}

#[test]
fn chains_are_not_nesting() {
    on_script_stack(|| {
        for &Language { name, .. } in LANGUAGES.iter().copied() {
            for link in ["1 + ", "- "] {
                let chain = |links| program(name, &nest(link, "1", "", links)).0;
                assert_valid(name, &chain(LINKS));
                assert_one_error(name, &chain(3 * LINKS), "the limit is 100,000 links");
            }
        }
        let main = |body: String| format!("void main() {{ {body} }}");
        for (name, text) in [
            ("trout", nest("a = ", "1", "", LINKS)),
            ("trout", nest("2 ** ", "1", "", LINKS)),
            ("trout", nest("1 < ", "1", "", LINKS)),
            ("trout", nest("", "a", ".b()", LINKS)),
            ("trout", nest("if a { 1 } else ", "{ 2 }", "", LINKS)),
            ("lox", nest("if (a) 1; else ", "2;", "", LINKS)),
            ("spl", nest("if (a) 1; else ", "2;", "", LINKS)),
            ("spl", nest("a and ", "b;", "", LINKS)),
            ("calc", nest("+", "1", "", LINKS)),
            ("kem", format!("kem bhai {} aavjo bhai", nest("jo 1 {} nahi to ", "{}", "", LINKS))),
            ("surface", main(nest("", "if (1) {}", " elseif (2) {}", LINKS))),
            ("surface", main(nest("", "a", ".b()", LINKS) + ";")),
            ("surface", main(nest("", "a", "[0]", 2 * LINKS) + ";")),
            ("surface", main(nest("1 && ", "1;", "", 2 * LINKS))),
        ] {
            assert_valid(name, &text);
        }
    });
}

#[test]
fn a_long_chain_prints_in_linear_space() {
    let dump = parse("trout", &nest("x + ", "x", "", LINKS)).ast.to_string();
    assert_eq!(dump.lines().count(), 2 * LINKS + 1);
    assert!(dump.lines().all(|line| line.len() < 120));
}

#[test]
fn a_minus_sign_joins_a_literal_only_where_that_keeps_the_meaning() {
    let dump = |text| parse("trout", text).ast.to_string();
    assert_eq!(dump("-2 * -0.0"), "binary *\n  int -2\n  float -0.0\n");
    assert_eq!(dump("-2 ** 2"), "unary -\n  binary **\n    int 2\n    int 2\n");
}

#[test]
fn parameters_and_arguments_have_a_limit() {
    let names = |count: usize| (0..count).map(|n| format!("p{n}")).collect::<Vec<_>>().join(", ");
    assert_valid("trout", &format!("class A {{ fn f({0}) {{ f({0}) }} }}", names(1023)));
    assert_one_error("trout", &format!("fn f({}) {{}}", names(1024)), "the limit is 1023");
    assert_one_error("trout", &format!("f({})", names(1024)), "the limit is 1023");
}

#[test]
fn errors_stop_at_a_hundred() {
    for &Language { name, .. } in LANGUAGES.iter().copied() {
        let errors = errors(name, &"*;\n".repeat(1_000));
        assert_eq!(errors.len(), 101, "{name}");
        assert!(errors[100].contains("stopped after 100 errors"));
    }
}

#[test]
fn pasted_text_is_understood_or_explained() {
    for &Language { name, .. } in LANGUAGES.iter().copied() {
        let program = |expression| program(name, expression).0;
        assert_valid(name, &program("1\u{A0}+\t2\u{202F}"));
        assert_valid(name, &format!("#!/usr/bin/env steelhead\n{}", program("1")));
        let first_error = |expression| errors(name, &program(expression)).remove(0);
        assert!(first_error("“a”").contains("quotation mark, U+201C) in place of a plain `\"`"));
        assert!(first_error("–1").contains("(en dash, U+2013) in place of a plain `-`"));
    }
    assert_one_error("trout", "print(\"a”)", "the plain form is `\"`");
}

#[test]
fn habits_from_other_languages_get_hints() {
    for (text, hint) in [
        ("if a { 1 } elif b { 2 }", "write `else if`"),
        ("def f(x):\n    return x", "a function is `fn name"),
        ("function f(x) {\n    return x\n}", "a function is `fn name"),
        ("if a > 1:\n    print(a)\nelse:\n    print(b)", "with no colon"),
        ("print(a // 2)\nprint(1)", "`~/`"),
        ("const x = 1", "`var name"),
        ("print \"hi\"", "needs parentheses"),
        ("print('hi')", "double quotes"),
        ("# it's a comment", "comments start with `//`"),
        ("i++", "`+= 1`"),
        ("i--\nx", "`-= 1`"),
        ("x = a ? b : c", "`if c { a } else { b }`"),
        ("x = a if b else c", "`if c { a } else { b }`"),
        ("f(x => x)", "`fn (x)"),
        ("a === b", "compare with `==`"),
        ("a not in b", "`not (a in b)`"),
        ("a[1:2]", "`items[a..b]`"),
        ("a, b = b, a", "in parentheses"),
        ("for i in 0..9 {}", "`for i = 0..n"),
        ("for (var i = 0; i < 9; i += 1) {\n}", "`for i = 0..n"),
        ("x = new Point()", "call the class"),
        ("class B extends A {}", "`class B < A"),
        ("try {} catch (e) {}", "`try { … } catch e"),
        ("import math", "need no import"),
        ("print(f\"{x\")", "each `{` needs its `}`"),
        (r#"f"{m[\"a\"]}""#, "need no backslash"),
        ("x = .5", "`0.5`"),
        ("x = 1\n    + 2", "operator at its end"),
        ("{\"a\": 1}", "put a map in parentheses"),
    ] {
        assert_one_error("trout", text, hint);
    }
}

#[test]
fn a_comment_that_looks_like_a_division_gets_a_warning() {
    let warnings = |text| parse("trout", text).diagnostics.len();
    assert_eq!(warnings("var middle = (low + high) // 2"), 1);
    assert_eq!(warnings("var sum = 1 + 1 // 2\nprint(sum) // 2\nvar same = sum // a copy"), 0);
}

#[test]
fn only_text_that_stops_early_is_incomplete() {
    let options = ParseOptions { fragment: true, ..ParseOptions::default() };
    for (name, text, incomplete) in [
        ("trout", "fn f() {\n  if x {", true),
        ("trout", "print(1,", true),
        ("trout", "1 +", true),
        ("trout", "/* a", true),
        ("trout", "1 + 2", false),
        ("trout", "\"a", false),
        ("trout", "f\"{1 +\"", false),
        ("trout", "fn f() { ) ", false),
        ("lox", "fun f() { if (x) {", true),
        ("lox", "print \"a", true),
        ("lox", "1 + 2", false),
        ("kem", "farvu { }", true),
        ("kem", "1 + 2", false),
        ("spl", "while (x)", true),
        ("calc", "[1,", true),
    ] {
        let parsed = (language(name).parse)(&source(text), &options);
        assert_eq!(parsed.incomplete, incomplete, "{name}: {text}");
    }
}

#[test]
fn only_unmistakable_starts_are_recognised() {
    let recognised = |text| LANGUAGES.iter().find(|it| (it.recognises)(text)).map(|it| it.name);
    assert_eq!(recognised("// hello\nkem  bhai\naavjo bhai"), Some("kem"));
    assert_eq!(recognised("# hello\nInt main() {}"), Some("surface"));
    assert_eq!(recognised("fun f() {}"), Some("lox"));
    assert_eq!(recognised("var fun = 1;"), None);
}

/// Xorshift, so that a failure repeats.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 % bound as u64) as usize
    }
}

const ODD_TEXT: &[&str] = &[
    "\"", "'", "\\", "f\"{", "}\"", "\\u{", "/*", "*/", "//", "#", "\n", "\0", "é", "🐟", "“",
    "0x", "1e", "1_", ".", "..", ":", "{{", "{", "}", "(", ")", "[", "]", "=", ",", ";", "1e999",
    "\u{A0}",
];

/// An example with some tokens changed, or now and then a soup of tokens.
fn mutate(tokens: &[&str], keywords: &[&str], random: &mut Random) -> String {
    let is_soup = random.below(4) == 0;
    let mut pieces = if is_soup { vec![""] } else { tokens.to_vec() };
    for _ in 0..=random.below(if is_soup { 40 } else { 3 }) {
        let pool = [ODD_TEXT, keywords, tokens, tokens][random.below(4)];
        let (at, piece) = (random.below(pieces.len()), pool[random.below(pool.len())]);
        match random.below(8) {
            0 => pieces.truncate(at + 1),
            1 => pieces[at] = "",
            2..5 => pieces[at] = piece,
            _ => pieces.insert(at, piece),
        }
    }
    pieces.concat()
}

#[test]
fn no_text_makes_a_parser_panic_or_hang() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(1_500, |rounds| rounds.parse().unwrap());
    let examples = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let mut random = Random(0x5EED);
    for language in LANGUAGES {
        let mut paths: Vec<_> = examples.read_dir().unwrap().map(|it| it.unwrap().path()).collect();
        paths.retain(|path| {
            language.extensions.iter().any(|it| path.extension() == Some(it.as_ref()))
        });
        let example = source(&std::fs::read_to_string(paths.iter().min().unwrap()).unwrap());
        let mut start = 0;
        let with_leading_space = |(_, span): (String, crate::syntax::Span)| {
            &example.text[std::mem::replace(&mut start, span.end as usize)..span.end as usize]
        };
        let tokens: Vec<_> =
            (language.tokens)(&example).into_iter().map(with_leading_space).collect();
        for round in 0..rounds {
            let mutant = source(&mutate(&tokens, language.keywords, &mut random));
            let options = ParseOptions { fragment: round % 3 == 0, ..ParseOptions::default() };
            let survived = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                (language.recognises)(&mutant.text);
                (language.tokens)(&mutant);
                let parsed = (language.parse)(&mutant, &options);
                for diagnostic in &parsed.diagnostics {
                    let span = diagnostic.span;
                    assert!(mutant.text.get(span.start as usize..span.end as usize).is_some());
                }
                parsed.ast.to_string()
            }));
            assert!(survived.is_ok(), "{} on:\n{}", language.name, mutant.text);
        }
    }
}
