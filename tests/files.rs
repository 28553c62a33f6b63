//! What scripts read and write, where a script test cannot set the scene: other encodings, links,
//! and a write that fails halfway.

pub mod common;

use common::{Outcome, run, steelhead};
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::Command;

fn run_in(folder: &Path, flags: &[&str], code: &str, stdin: &[u8]) -> Outcome {
    run(steelhead().current_dir(folder).args(flags).args(["-e", code]), stdin)
}

/// Reads the same bytes from a file and from standard input.
fn read_both_ways(bytes: &[u8], flags: &[&str]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("data"), bytes).unwrap();
    let code = r#"print(read_lines("data"), [input(), input()], input())"#;
    run_in(folder.path(), flags, code, bytes)
}

const BOTH_WAYS: &str = "[\"café\", \"5 €\"] [\"café\", \"5 €\"] nil\n";

#[test]
fn unicode_reads_alike_however_it_was_saved() {
    for text in ["café\n5 €\n", "café\r\n5 €", "\u{FEFF}café\r5 €\r"] {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        for bytes in [text.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            let outcome = read_both_ways(&bytes, &[]);
            assert_eq!((&*outcome.stdout, &*outcome.stderr), (BOTH_WAYS, ""));
        }
    }
}

#[test]
fn other_bytes_get_a_warning_unless_their_encoding_is_named() {
    let guessed = read_both_ways(b"caf\xE9\r\n5 \x80\r\n", &[]);
    assert_eq!((&*guessed.stdout, guessed.stderr.matches("--encoding").count()), (BOTH_WAYS, 2));
    let named = read_both_ways(b"caf\xE9\n5 \xA4", &["--encoding", "iso-8859-15"]);
    assert_eq!((&*named.stdout, &*named.stderr), (BOTH_WAYS, ""));
}

#[test]
fn a_binary_file_is_refused() {
    let outcome = read_both_ways(b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR", &[]);
    assert!(outcome.stderr.starts_with("IOError: cannot read \"data\": it is not a text file"));
}

#[test]
fn writing_keeps_links_and_permissions() {
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o700)).unwrap();
    symlink("file", &link).unwrap();
    assert_eq!(run_in(folder.path(), &[], r#"write_file("link", "new")"#, b"").code, Some(0));
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&file).unwrap(), "new");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o700);
}

#[test]
fn a_write_that_fails_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("file"), "old").unwrap();
    let code = r#"try { write_file("file", "x".repeat(10 ** 6)) } catch e { print(e.kind) }"#;
    // A limit on the size of files stands in for a full disk.
    let (mut shell, limited) = (Command::new("sh"), steelhead());
    shell.current_dir(folder.path()).args(["-c", r#"ulimit -f 8; exec "$@""#, "sh"]);
    let outcome =
        run(shell.arg(limited.get_program()).args(limited.get_args()).args(["-e", code]), b"");
    assert_eq!((&*outcome.stdout, outcome.code), ("IOError\n", Some(0)));
    assert_eq!(fs::read_to_string(folder.path().join("file")).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
