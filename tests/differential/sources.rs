//! Turns the one text of a program into its files, and back.
//!
//! A block `file "PATH" { … }`, wherever it stands, is a file beside the main one. As a block, it
//! is generated and shrunk like any statement.

use crate::generate::indented;
use std::fs;
use std::path::{Path, PathBuf};

const MAIN_STEM: &str = "program";

pub fn main_file(extension: &str) -> String {
    format!("{MAIN_STEM}.{extension}")
}

/// The path and text of each file, the main one first.
pub fn split(extension: &str, text: &str) -> Vec<(String, String)> {
    let mut files = vec![(main_file(extension), String::new())];
    // The open blocks, innermost last: which file each is, and how many braces are open in it.
    let mut open: Vec<(usize, u32)> = Vec::new();
    for line in text.lines() {
        let code = line.trim();
        if let Some(path) = code.strip_prefix("file \"").and_then(|it| it.strip_suffix("\" {")) {
            open.push((files.len(), 0));
            files.push((path.to_owned(), String::new()));
            continue;
        }
        let mut current = 0;
        if let Some((file, depth)) = open.last_mut() {
            if code.starts_with('}') && *depth == 0 {
                open.pop();
                continue;
            }
            *depth = *depth + u32::from(code.ends_with('{')) - u32::from(code.starts_with('}'));
            current = *file;
        }
        files[current].1.extend([line, "\n"]);
    }
    for (_, text) in &mut files[1..] {
        *text = indented(text);
    }
    files
}

/// Leaves nothing in the folder but the program.
pub fn write(folder: &Path, extension: &str, text: &str) {
    if folder.exists() {
        fs::remove_dir_all(folder).unwrap();
    }
    for (path, text) in split(extension, text) {
        let path = folder.join(path);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(&path, text)).unwrap();
    }
}

/// Saves one file as `NAME.EXTENSION` and several in a folder `NAME`, and gives that path.
pub fn save(folder: &Path, name: &str, extension: &str, text: &str) -> PathBuf {
    if split(extension, text).len() > 1 {
        write(&folder.join(name), extension, text);
        return folder.join(name);
    }
    let path = folder.join(format!("{name}.{extension}"));
    fs::create_dir_all(folder).and_then(|()| fs::write(&path, text)).unwrap();
    path
}

/// The extension and the text of a script, or of a folder as `save` makes it.
pub fn load(path: &Path) -> (String, String) {
    let extension = |path: &Path| path.extension().unwrap_or_default().to_string_lossy().into();
    if !path.is_dir() {
        return (extension(path), fs::read_to_string(path).unwrap());
    }
    let files = files_under(path);
    let main = files.iter().find(|file| file.with_extension("") == path.join(MAIN_STEM));
    let main = main.expect("the folder has no main file");
    let mut text = fs::read_to_string(main).unwrap();
    for file in files.iter().filter(|&file| file != main) {
        let name = file.strip_prefix(path).unwrap().display();
        text +=
            &indented(&format!("file \"{name}\" {{\n{}\n}}", fs::read_to_string(file).unwrap()));
    }
    (extension(main), text)
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        files.extend(if path.is_dir() { files_under(&path) } else { vec![path] });
    }
    files.sort();
    files
}

#[test]
fn files_within_files_are_saved_and_loaded() {
    let text = "one\nfile \"a.trout\" {\nif x {\nfile \"lib/b.trout\" {\ntwo\n}\n} else {\nthree\n}\n}\nfour\n";
    let files = [
        ("program.trout", "one\nfour\n"),
        ("a.trout", "if x {\n} else {\n    three\n}\n"),
        ("lib/b.trout", "two\n"),
    ];
    let files = files.map(|(path, text)| (path.to_owned(), text.to_owned()));
    assert_eq!(split("trout", text), files);
    let folder = tempfile::tempdir().unwrap();
    let (extension, loaded) = load(&save(folder.path(), "7", "trout", text));
    assert_eq!(split(&extension, &loaded), files);
}
