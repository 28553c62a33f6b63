//! Each stage of compilation as text.

use super::{harmless, near_miss, reason};
use crate::bytecode::{Function, Listing};
use crate::engine::interrupt::Watchdog;
use crate::engine::session::{Extent, Session};
use crate::engine::{Engine, Error, ErrorKind, Script};
use crate::jit;
use crate::syntax::ast::{Ast, Node, NodeId};
use crate::syntax::{Source, Span};
use std::fmt::Write;
use std::rc::Rc;
use std::time::Duration;
use steelhead_runtime::StopReason;

/// The compiler works from feedback, so the script is first interpreted for at most this long.
const WARM_UP: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    Tokens,
    Ast,
    Bytecode,
    Ir,
    Clif,
    Asm,
}

/// The last three stages run the script on `engine`, which should only interpret, and should have
/// no permissions and no real streams.
pub fn dump(
    engine: &Engine,
    script: &Script,
    stage: Stage,
    only: Option<&str>,
    target: Option<&str>,
) -> Result<String, Error> {
    let session = &engine.session;
    // Tokens are of most use when the text does not parse.
    if stage == Stage::Tokens && only.is_none() {
        return Ok(tokens(session, &script.source(), |_| true));
    }
    let translation = session.perform(|| session.translate_as(script, Extent::Program))?;
    let Some(top_level) = translation.functions.last() else {
        return Err(session.syntax_error(&translation));
    };
    let (source, functions) = (&translation.source, select(&translation.functions, only)?);
    let native_stage = match stage {
        Stage::Tokens => {
            let ast = tree(session, source, only)?;
            let spans: Vec<_> = ast.statements.iter().map(|&id| extent(&ast, id)).collect();
            let lines = |span: &Span| source.line(span.start)..=source.line(span.end);
            let is_wanted = |line| spans.iter().any(|span| lines(span).contains(&line));
            return Ok(tokens(session, source, is_wanted));
        }
        Stage::Ast => return Ok(harmless(&tree(session, source, only)?.to_string())),
        Stage::Bytecode => {
            let list = |function: &&Function| Listing(session.rt(), function).to_string();
            let listings = session.enter(|| functions.iter().map(list).collect::<Vec<_>>())?;
            return Ok(harmless(&listings.join("\n")));
        }
        Stage::Ir => jit::Stage::Ir,
        Stage::Clif => jit::Stage::Clif,
        Stage::Asm => jit::Stage::Asm,
    };
    let ending = warm_up(session, top_level);
    let listings = session.enter(|| {
        let units = functions.iter().flat_map(|&function| {
            units_of(function).into_iter().map(move |header| (function, header))
        });
        let list = |(function, header): (&Function, Option<u32>)| {
            let listing =
                session.jit.listing(&session.machine, function, header, native_stage, target);
            let (name, code) = (function.name(), &function.code[header.unwrap_or(0) as usize..]);
            let listing =
                listing.unwrap_or_else(|why| format!("; {name} is not compiled: {why}\n"));
            match code.iter().any(|instr| instr.feedback.has_run()) {
                true => listing,
                false => format!("; no types are known for what follows: {ending}\n{listing}"),
            }
        };
        units.map(list).collect::<Vec<_>>()
    })?;
    if listings.is_empty() {
        return Ok("; nothing to compile: only functions and loops become native code\n".into());
    }
    Ok(harmless(&listings.join("\n")))
}

/// In the order of the source, with the top level last.
fn select<'a>(all: &'a [Rc<Function>], only: Option<&str>) -> Result<Vec<&'a Function>, Error> {
    let is_wanted = |function: &&Function| only.is_none_or(|name| function.name() == name);
    let mut selected: Vec<_> = all.iter().map(Rc::as_ref).filter(is_wanted).collect();
    selected.sort_by_key(|function| (function.is_file_level, function.span.start));
    let Some(name) = only.filter(|_| selected.is_empty()) else { return Ok(selected) };
    let near = near_miss(name, all.iter().map(|function| function.name()));
    let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
    Err(Error::of_kind(ErrorKind::Usage, format!("the script has no function `{name}`{hint}")))
}

fn tokens(session: &Session, source: &Source, is_wanted: impl Fn(usize) -> bool) -> String {
    let mut out = String::new();
    // Columns are counted onwards, so that one long line takes linear time.
    let (mut last_line, mut offset, mut column) = (0, 0, 0);
    for (sort, span) in (session.language.tokens)(source) {
        let (line, start) = (source.line(span.start), span.start as usize);
        column = match line == last_line {
            true => column + source.text[offset..start].chars().count(),
            false => source.column(span.start),
        };
        (last_line, offset) = (line, start);
        if is_wanted(line) {
            let text = harmless(&source.text[start..span.end as usize]).replace('\n', "\\n");
            _ = writeln!(out, "{:<9} {sort:<10} {text}", format!("{line}:{column}"));
        }
    }
    out
}

/// The whole tree, or one whose statements are the functions called `only`.
fn tree(session: &Rc<Session>, source: &Source, only: Option<&str>) -> Result<Ast, Error> {
    let options = session.parse_options(Extent::Program);
    let mut ast = session.enter(|| (session.language.parse)(source, &options).ast)?;
    let is_wanted = |&id: &NodeId| match &ast[id] {
        Node::Function(function) | Node::DeclareFunction(function) => Some(&*function.name) == only,
        _ => false,
    };
    let mut found: Vec<_> = descendants(&ast, ast.statements.clone()).filter(is_wanted).collect();
    found.sort_by_key(|&id| ast.span(id).start);
    if !found.is_empty() {
        ast.statements = found;
    }
    Ok(ast)
}

fn descendants(ast: &Ast, mut waiting: Vec<NodeId>) -> impl Iterator<Item = NodeId> {
    std::iter::from_fn(move || {
        let id = waiting.pop()?;
        ast[id].for_each_child(|child| waiting.push(child));
        Some(id)
    })
}

fn extent(ast: &Ast, root: NodeId) -> Span {
    let end = descendants(ast, vec![root]).map(|id| ast.span(id).end).max();
    Span { start: ast.span(root).start, end: end.unwrap_or_default() }
}

/// Says how the run ended. The engine's own time limit is not used, because it would add checks to
/// the code shown.
fn warm_up(session: &Rc<Session>, top_level: &Function) -> String {
    session.jit.rehearse();
    let ran = Watchdog::new(WARM_UP, session.rt().interrupt().clone()).map(|watchdog| {
        watchdog.start();
        session.perform(|| session.run_file(top_level).map(drop))
    });
    session.rt().interrupt().withdraw(StopReason::Timeout);
    match ran {
        Ok(Ok(())) => "a trial run met none there".into(),
        Ok(Err(error)) if error.kind() == ErrorKind::Timeout => "a trial run was cut short".into(),
        Ok(Err(error)) => {
            let message = error.message().lines().next().unwrap_or_default();
            format!("a trial run ended early ({message:.200})")
        }
        Err(error) => format!("a trial run could not start ({})", reason(&error)),
    }
}

/// What is compiled as one: a whole function, or each outermost loop of a top level.
fn units_of(function: &Function) -> Vec<Option<u32>> {
    if !function.is_file_level {
        return vec![None];
    }
    let mut covered = 0;
    let outermost = function.loops.iter().filter(|found| {
        let is_outermost = found.header >= covered;
        covered = covered.max(found.back_edge + 1);
        is_outermost
    });
    outermost.map(|found| Some(found.header)).collect()
}
