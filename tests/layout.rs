//! The rules of `docs/architecture.md` about what may depend on what.

use std::path::{Path, PathBuf};

/// Each may import those before it.
const LAYERS: [&str; 10] =
    ["syntax", "library", "lang", "bytecode", "interp", "ir", "codegen", "jit", "engine", "tools"];
const LONGEST_FILE: usize = 700;

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn entries(folder: &str) -> Vec<PathBuf> {
    repository().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// The path and text of each Rust file under a folder.
fn sources(folder: &str) -> Vec<(String, String)> {
    let mut found = Vec::new();
    for path in entries(folder) {
        let name = path.strip_prefix(repository()).unwrap().to_str().unwrap().to_owned();
        if path.is_dir() {
            found.extend(sources(&name));
        } else if name.ends_with(".rs") {
            found.push((name, std::fs::read_to_string(path).unwrap()));
        }
    }
    found
}

/// Fails for each line of code under `folder` that `breaks_rule`, unless its file is a test's.
#[track_caller]
fn forbid(folder: &str, breaks_rule: impl Fn(&str, &str) -> bool) {
    let files = sources(folder);
    assert!(!files.is_empty(), "there is no code in {folder}");
    let mut offences = Vec::new();
    for (path, text) in files.iter().filter(|(path, _)| !path.ends_with("tests.rs")) {
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        let code = code.map(str::trim).filter(|line| !line.starts_with("//"));
        offences.extend(
            code.filter(|line| breaks_rule(path, line)).map(|line| format!("{path}: {line}")),
        );
    }
    assert!(offences.is_empty(), "{}", offences.join("\n"));
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|character: char| !character.is_alphanumeric())
}

/// The first word of each path from the crate's root. A `{` gives an empty one.
fn imports(line: &str) -> impl Iterator<Item = &str> {
    line.split("crate::").skip(1).filter_map(|path| words(path).next())
}

#[test]
fn imports_point_one_way() {
    for (position, layer) in LAYERS.iter().enumerate() {
        let allowed = &LAYERS[..=position];
        forbid(&format!("src/{layer}"), |_, line| {
            imports(line).any(|import| !allowed.contains(&import))
        });
    }
}

#[test]
fn every_folder_is_a_layer_or_the_command_line() {
    for folder in entries("src").iter().filter(|path| path.is_dir()) {
        assert!(LAYERS.iter().chain(&["cli"]).any(|known| folder.ends_with(known)), "{folder:?}");
    }
}

#[test]
fn the_command_line_is_outside_the_library() {
    forbid("src", |path, line| words(line).eq(["mod", "cli", ""]) && path != "src/main.rs");
}

#[test]
fn the_shared_options_import_no_command() {
    let grammar = std::fs::read_to_string(repository().join("src/cli/grammar.rs")).unwrap();
    let has_module = |name: &String| {
        [format!("src/cli/{name}.rs"), format!("src/cli/{name}")]
            .iter()
            .any(|path| repository().join(path).exists())
    };
    let (_, variants) = grammar.split_once("pub enum Command").unwrap();
    let variants = variants.lines().filter_map(|line| line.trim().split_once('('));
    let mut commands: Vec<_> =
        variants.map(|(name, _)| name.to_lowercase()).filter(has_module).collect();
    assert!(commands.len() >= 6, "{commands:?}");
    commands.extend(["grammar".into(), "repl".into()]);
    forbid("src/cli", |path, line| {
        path == "src/cli/options.rs"
            && (line.contains("super::") || line.contains("crate::"))
            && words(line).any(|word| commands.iter().any(|command| command == word))
    });
}

#[test]
fn only_the_platform_names_an_operating_system() {
    const SIGNS: [&str; 11] = [
        "libc::",
        "corosensei",
        "os::",
        "target_os",
        "target_env",
        "(unix)",
        "(windows)",
        "\"/proc",
        "\"/sys",
        "\"/dev",
        "\"/tmp",
    ];
    for folder in ["src", "runtime/src"] {
        forbid(folder, |path, line| {
            SIGNS.iter().any(|sign| line.contains(sign))
                && !path.starts_with("runtime/src/platform/")
        });
    }
}

#[test]
fn the_library_and_the_tools_have_one_home() {
    forbid("src/lang/trout", |_, line| line.contains("Builtin::new"));
    forbid("src/engine", |path, _| Path::new(path).parent() != Some(Path::new("src/engine")));
}

/// Search and packaging tools skip such folders.
#[test]
fn no_folder_is_named_build() {
    for folder in ["src", "runtime/src", "tests", "benches"] {
        forbid(folder, |path, _| path.contains("/build/"));
    }
}

#[test]
fn only_the_code_generator_knows_cranelift() {
    for folder in ["src", "runtime/src"] {
        forbid(folder, |path, line| {
            line.contains("cranelift_") && !path.starts_with("src/codegen/")
        });
    }
}

#[test]
fn the_engine_never_names_a_language() {
    let folders = entries("src/lang").into_iter().filter(|path| path.is_dir());
    let languages: Vec<_> = folders.map(|path| path.file_name().unwrap().to_owned()).collect();
    assert!(languages.len() >= 6);
    let is_language = |word: &str| languages.iter().any(|name| name.eq_ignore_ascii_case(word));
    for folder in [
        "runtime/src",
        "src/syntax",
        "src/bytecode",
        "src/interp",
        "src/ir",
        "src/codegen",
        "src/jit",
    ] {
        forbid(folder, |_, line| words(line).any(is_language));
    }
}

#[test]
fn no_file_is_too_long_to_have_one_job() {
    for (path, text) in ["src", "runtime/src", "tests", "benches"].into_iter().flat_map(sources) {
        assert!(text.lines().count() <= LONGEST_FILE, "{path}");
    }
}
