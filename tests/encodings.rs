//! Sources and input as people save them give the same result, in every language.

pub mod common;

use common::folder::{Folder, LANGUAGES, counting, printing};

/// The same text, saved in each way that needs no warning.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let (crlf, marked) = (text.replace('\n', "\r\n"), format!("\u{FEFF}{text}"));
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        utf16(&format!("\u{FEFF}{crlf}"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.into(),
        crlf.into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
    ]
}

fn comment(language: &str) -> &'static str {
    if matches!(language, "calc" | "surface") { "# naïve\n\n" } else { "// naïve\n\n" }
}

#[test]
fn results_and_errors_do_not_depend_on_how_a_source_was_saved() {
    let folder = Folder::with(&[]);
    for language in LANGUAGES {
        let name = format!("a.{language}");
        let run = |bytes: &[u8]| {
            folder.write(&name, bytes);
            folder.run_in_every_mode(&[&name], b"")
        };
        for (expression, code) in [("\"café€🐟\"", 0), ("-\"é\"", 70), ("\"é\" + )", 65)] {
            let text = comment(language).to_owned() + &printing(language, expression);
            let plain = run(text.as_bytes());
            match code {
                0 => plain.prints("café€🐟\n"),
                _ => plain.says(if language == "lox" { code } else { 1 }, &[]),
            }
            variants(&text).iter().for_each(|bytes| assert_eq!(run(bytes), plain, "{bytes:?}"));
        }
        let spaced = counting(language, "3").unwrap_or("!(1 > 2)".into());
        for blank in ["\t", "\u{A0}", "\u{202F}"] {
            let expected = if language == "calc" { "True\n" } else { "3\n" };
            run(spaced.replace(' ', blank).as_bytes()).prints(expected);
        }
    }
}

#[test]
fn input_does_not_depend_on_how_it_was_saved() {
    let folder = Folder::with(&[
        ("a.trout", "while line = input() { write(line, \"|\") }"),
        ("a.kem", "kem bhai bhai bol bapu tame bolo + '|' + bapu tame bolo + '|' aavjo bhai"),
        ("a.lox", "for (var i = 0; i < 4; i = i + 1) print getc();"),
    ]);
    for (name, expected) in
        [("a.trout", "é|two|"), ("a.kem", "é|two|\n"), ("a.lox", "195\n169\n10\n116\n")]
    {
        for bytes in variants("é\ntwo\n") {
            folder.run_in_every_mode(&[name], &bytes).prints(expected);
        }
        let guessed = folder.run_in_every_mode(&[name], b"\xE9\r\ntwo");
        guessed.says(0, &["standard input is not Unicode", "--encoding"]);
        assert_eq!(guessed.stdout, expected);
    }
}

#[test]
fn other_bytes_are_windows_1252_unless_their_encoding_is_named() {
    let folder = Folder::with(&[]);
    for language in LANGUAGES {
        let name = format!("a.{language}");
        let bytes = printing(language, "\"\u{C4}\u{E0}\u{88}\"")
            .chars()
            .map(|c| c as u8)
            .collect::<Vec<_>>();
        folder.write(&name, bytes);
        let guessed = folder.run_in_every_mode(&[&name], b"");
        guessed.says(0, &[&format!("warning: {name} is not Unicode"), "--encoding"]);
        assert_eq!(guessed.stdout, "Äàˆ\n");
        folder.run_in_every_mode(&["--encoding", "windows-1251", &name], b"").prints("Да€\n");
    }
}

#[test]
fn typographic_characters_are_named_with_their_plain_form() {
    let cases = [("“hi”", "“", "\""), ("‘hi’", "‘", "'"), ("3 – 1", "–", "-"), ("3 − 1", "−", "-")];
    for language in LANGUAGES {
        for (expression, fancy, plain) in cases {
            let outcome =
                Folder::with(&[]).run(&["--lang", language, "-e", &printing(language, expression)]);
            let code = if language == "lox" { 65 } else { 1 };
            outcome.says(code, &[&format!("`{fancy}`"), &format!("`{plain}`")]);
        }
    }
}
