//! Reading and writing whole text files.

use super::arguments;
use super::text::split_at_each;
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use steelhead_runtime::platform::{STDERR_PATH, STDOUT_PATH, postponing_signals};
use steelhead_runtime::{
    Access, Builtin, Effects, Host, Kinds, List, Permission, Result, Runtime, Thrown, Value, reason,
};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new("read_file", 1, 1, read_file).effects(Effects::Outside).returns(Kinds::STRING),
    Builtin::new("read_lines", 1, 1, read_lines).effects(Effects::Outside).returns(Kinds::LIST),
    Builtin::new("write_file", 2, 2, write_file).effects(Effects::Outside).returns(Kinds::NIL),
];

/// How much is read between checks of the time and memory limits.
const CHUNK_BYTES: usize = 64 << 10;
/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Files whose encoding has had its warning.
#[derive(Default)]
struct Warned(RefCell<FxHashSet<String>>);

fn read_file(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    rt.string(&read_text(rt, arguments::string(rt, "read_file", arguments[0])?.as_str())?)
}

fn read_lines(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let text = read_text(rt, arguments::string(rt, "read_lines", arguments[0])?.as_str())?;
    if text.is_empty() {
        return Ok(List::new(rt).into());
    }
    split_at_each(rt, text.strip_suffix('\n').unwrap_or(&text), "\n")
}

fn read_text(rt: &Runtime, path: &str) -> Result<String> {
    rt.require(Permission::Files)?;
    // The path may be a terminal or a pipe, whose other end waits to see the output.
    rt.flush()?;
    let failed = |error| io_error(rt, "read", path, &error);
    make_room_for_path(rt, path)?;
    let mut file = rt.open(Path::new(path), Access::Read)?.map_err(failed)?;
    let mut bytes = rt.vector(file.metadata().map_err(failed)?.len() as usize)?;
    let mut chunk = vec![0; CHUNK_BYTES];
    while let count @ 1.. = rt.wait_for(|| file.read(&mut chunk))?.map_err(failed)? {
        rt.poll()?;
        rt.make_room_in(&mut bytes, count)?;
        bytes.extend_from_slice(&chunk[..count]);
    }
    // The text is about to be copied to the heap.
    rt.reserve(2 * bytes.len())?;
    let decoded = rt.decode(bytes, rt.state::<Host>().encoding.get())?;
    if let Some(doubt) = decoded.doubt {
        if decoded.is_binary() {
            return Err(failed(io::Error::other("it is not a text file")));
        } else if rt.state::<Warned>().0.borrow_mut().insert(path.to_owned()) {
            rt.print_error(&format!("warning: {}\n", doubt.warning(&shown(path))))?;
        }
    }
    Ok(decoded.text)
}

fn write_file(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let path = arguments::string(rt, "write_file", arguments[0])?;
    let text = arguments::string(rt, "write_file", arguments[1])?;
    rt.require(Permission::Files)?;
    make_room_for_path(rt, path.as_str())?;
    match path.as_str() {
        // These may lead to a file that the output is redirected to, which must not be replaced.
        STDOUT_PATH => rt.print(text.as_str())?,
        STDERR_PATH => rt.print_error(text.as_str())?,
        path => write_bytes(rt, Path::new(path), text.as_str().as_bytes())?
            .map_err(|error| io_error(rt, "write", path, &error))?,
    }
    Ok(Value::NIL)
}

fn write_bytes(rt: &Runtime, path: &Path, bytes: &[u8]) -> Result<io::Result<()>> {
    // A signal in the middle would leave the temporary file behind.
    let replace = |permissions| postponing_signals(|| replace_file(rt, path, permissions, bytes));
    match rt.open(path, Access::Write)?.and_then(|file| Ok((file.metadata()?, file))) {
        Ok((old, _)) if old.is_file() => replace(Some(old.permissions())),
        Ok((_, mut device)) => rt.write_all(&mut device, bytes),
        Err(error) if error.kind() == ErrorKind::NotFound => replace(None),
        Err(error) => Ok(Err(error)),
    }
}

/// Writes beside the file and then renames, so that a failure leaves the old file whole.
fn replace_file(
    rt: &Runtime,
    path: &Path,
    permissions: Option<Permissions>,
    bytes: &[u8],
) -> Result<io::Result<()>> {
    let target = follow_links(path);
    let (temporary, mut file) = match create_beside(&target) {
        Ok(created) => created,
        Err(error) => return Ok(Err(error)),
    };
    let mut write_and_rename = || {
        let mut written = permissions.clone().map_or(Ok(()), |mode| file.set_permissions(mode));
        let mut pieces = rt.pieces(bytes);
        while let (Ok(()), Some(piece)) = (&written, pieces.next()) {
            written = file.write_all(piece?);
        }
        Ok(written.and_then(|()| fs::rename(&temporary, &target)))
    };
    let outcome = write_and_rename();
    if !matches!(outcome, Ok(Ok(()))) {
        _ = fs::remove_file(&temporary);
    }
    outcome
}

/// The system is given a copy of a path, however long that is.
fn make_room_for_path(rt: &Runtime, path: &str) -> Result<()> {
    rt.reserve(path.len())
}

/// Where a symbolic link leads, whether or not anything is there.
fn follow_links(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_default()
}

fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0;
    loop {
        let path = target.with_file_name(format!(".steelhead-{}-{attempt}", std::process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            created => return created.map(|file| (path, file)),
        }
    }
}

fn shown(path: &str) -> String {
    /// No system has longer paths.
    const LONGEST_PATH: usize = 4096;
    arguments::wholly_quoted(&path[..path.floor_char_boundary(LONGEST_PATH)])
}

fn io_error(rt: &Runtime, action: &str, path: &str, error: &io::Error) -> Thrown {
    rt.error("IOError", format!("cannot {action} {}: {}", shown(path), reason(error)))
}
