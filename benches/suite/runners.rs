//! The ways to run a program: steelhead in its modes, and the peers that are installed.
//!
//! A peer that `benches/install-peers.sh` has installed is preferred to one on the `PATH`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::measure::Job;
use crate::options::Options;
use crate::{Result, about};

/// The runner that every ratio is about, unless it says otherwise.
pub const JIT: &str = "jit";
pub const INTERP: &str = "interp";

/// Each peer's name, its command, the flag that prints its version, and the extension of its twins.
const PEERS: [(&str, &[&str], &str, &str); 7] = [
    ("luajit", &["luajit"], "-v", "lua"),
    ("node", &["node"], "--version", "js"),
    ("bun", &["bun"], "--version", "js"),
    ("pypy3", &["pypy3"], "--version", "py"),
    ("lua5.4", &["lua5.4"], "-v", "lua"),
    ("gcc", &["gcc", "-O2"], "--version", "c"),
    ("gcc-native", &["gcc", "-O3", "-march=native"], "--version", "c"),
];

pub struct Runner {
    pub name: String,
    pub version: String,
    /// The extensions that it runs, in order of preference.
    pub extensions: Vec<&'static str>,
    command: Vec<OsString>,
}

impl Runner {
    /// The build under test, in the given mode.
    pub fn in_mode(mode: &str, options: &Options) -> Result<Self> {
        Self::steelhead(mode, executable(options), &["--mode", mode])
    }

    /// Another runtime, or nothing and a notice if it is not installed.
    pub fn peer(command: &[&str], version_flag: &str, extension: &'static str) -> Option<Self> {
        let name = command[0];
        let installed = peers_folder().join("bin").join(name);
        let executable = if installed.is_file() { installed } else { PathBuf::from(name) };
        let Ok(version) = version(&executable, version_flag) else {
            eprintln!("notice: {} is not installed, and is skipped", executable.display());
            return None;
        };
        let mut words = vec![OsString::from(executable)];
        words.extend(command[1..].iter().map(OsString::from));
        Some(Self { name: name.to_owned(), version, extensions: vec![extension], command: words })
    }

    fn steelhead(name: &str, executable: &Path, flags: &[&str]) -> Result<Self> {
        let mut command = vec![OsString::from(executable)];
        command.extend(flags.iter().map(OsString::from));
        Ok(Self {
            name: name.to_owned(),
            version: version(executable, "--version")?,
            extensions: vec!["trout", "lox"],
            command,
        })
    }

    /// How to run `source`. C is compiled here, into `scratch`, and that is not timed.
    pub fn job(&self, source: &Path, scratch: &Path) -> Result<Job> {
        let mut command = self.command.clone();
        command.push(source.into());
        if source.extension().is_some_and(|extension| extension == "c") {
            let name = source.file_name().unwrap_or_default();
            let binary = scratch.join(name).with_extension(&self.name);
            // A fused multiply-add rounds differently, and the outputs would disagree.
            let status = Command::new(&command[0])
                .args(&command[1..])
                .args(["-ffp-contract=off", "-lm", "-o"])
                .arg(&binary)
                .status()
                .map_err(|error| about(source, error))?;
            if !status.success() {
                return Err(about(source, "does not compile"));
            }
            command = vec![binary.into()];
        }
        let runner = self.name.clone();
        Ok(Job { runner, command })
    }

    pub fn empty_script(&self) -> &'static str {
        match self.extensions[0] {
            "c" => "int main(void) { return 0; }\n",
            "jsk" => "kem bhai\naavjo bhai\n",
            _ => "",
        }
    }
}

/// The runners that the options ask for, the JIT first.
pub fn choose(options: &Options) -> Result<Vec<Runner>> {
    let mut runners = vec![Runner::in_mode(JIT, options)?];
    if let Some(baseline) = &options.baseline {
        runners.push(Runner::steelhead("baseline", baseline, &["--mode", JIT])?);
    }
    for pass in &options.without {
        let (name, flags) = (format!("no-{pass}"), ["--mode", JIT, "--disable-pass", pass]);
        runners.push(Runner::steelhead(&name, executable(options), &flags)?);
    }
    if options.wants_peer(INTERP) {
        runners.push(Runner::in_mode(INTERP, options)?);
    }
    for (name, command, version_flag, extension) in PEERS {
        if options.wants_peer(name) {
            let peer = Runner::peer(command, version_flag, extension);
            runners.extend(peer.map(|peer| Runner { name: name.to_owned(), ..peer }));
        }
    }
    Ok(runners)
}

/// Where `benches/install-peers.sh` installs, unless it is given a folder.
fn peers_folder() -> PathBuf {
    match std::env::var_os("STEELHEAD_PEERS") {
        Some(folder) if !folder.is_empty() => folder.into(),
        _ => Path::new(env!("CARGO_MANIFEST_DIR")).join("target/peers"),
    }
}

fn executable(options: &Options) -> &Path {
    options.steelhead.as_deref().unwrap_or(Path::new(env!("CARGO_BIN_EXE_steelhead")))
}

fn version(executable: &Path, flag: &str) -> Result<String> {
    let output = Command::new(executable)
        .arg(flag)
        .stdin(Stdio::null())
        .output()
        .map_err(|error| about(executable, error))?;
    let text = String::from_utf8_lossy(&output.stdout);
    // PyPy names itself on its second line; the others follow theirs with a copyright notice.
    let lines = text.lines().take(2).map(|line| {
        let before_notice = line.split("Copyright").next().unwrap_or(line);
        before_notice.trim_end_matches([' ', '-'])
    });
    Ok(lines.collect::<Vec<_>>().join(" ").trim().to_owned())
}
