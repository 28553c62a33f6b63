//! Cranelift's IR and machine code as text, for this processor or another.

use super::emit::Target;
use super::{Links, RuntimeLayout, Stubs, finish_isa, host_isa, lower, sites_in};
use crate::ir::{Graph, Site};
use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::Configurable;
use cranelift_frontend::FunctionBuilderContext;
use std::fmt::{Display, Write};
use target_lexicon::{Architecture, Triple};
use yaxpeax_arch::{Arch, Decoder, LengthedInstruction, Reader, U8Reader};

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    Cranelift,
    Assembly,
}

/// `architecture` is by default this machine's. `quote` gives a site's line of source.
pub fn listing(
    graph: &Graph,
    links: Links,
    layout: &RuntimeLayout,
    (language, architecture): (Language, Option<&str>),
    quote: impl Fn(Site) -> String,
) -> Result<String, String> {
    let (isa, mut context) = (isa_for(architecture)?, Context::new());
    let target = Target { isa: &*isa, layout, stubs: Stubs::default() };
    lower::lower(graph, links, target, &mut context.func, &mut FunctionBuilderContext::new());
    let compiled = context.compile(&*isa, &mut ControlPlane::default());
    let compiled = compiled.map_err(|error| format!("{:?}", error.inner))?;
    // Constants follow the instructions.
    let end = compiled.buffer.get_srclocs_sorted().last().map(|range| range.end as usize);
    let bytes = compiled.code_buffer()[..end.unwrap_or(compiled.code_buffer().len())].to_vec();
    if language == Language::Cranelift {
        return Ok(context.func.display().to_string());
    }
    let instructions = match isa.triple().architecture {
        Architecture::X86_64 => disassemble::<yaxpeax_x86::amd64::Arch>(&bytes, Origin::End),
        _ => disassemble::<yaxpeax_arm::armv8::a64::ARMv8>(&bytes, Origin::Start),
    };
    let mut sites = sites_in(graph, &context).into_iter().peekable();
    let (mut text, mut last_line) = (String::new(), String::new());
    for (offset, instruction) in instructions {
        let site =
            std::iter::from_fn(|| sites.next_if(|&(start, _)| start as usize <= offset)).last();
        if let Some(line) = site.map(|(_, site)| quote(site)).filter(|line| *line != last_line) {
            _ = writeln!(text, "  ; {line}");
            last_line = line;
        }
        _ = writeln!(text, "{offset:8x}  {instruction}");
    }
    Ok(text)
}

fn isa_for(architecture: Option<&str>) -> Result<OwnedTargetIsa, String> {
    let Some(name) = architecture.filter(|&name| name != std::env::consts::ARCH) else {
        return host_isa();
    };
    let triple =
        format!("{name}-unknown-linux-gnu").parse::<Triple>().map_err(|error| error.to_string())?;
    let is_x86 = triple.architecture == Architecture::X86_64;
    let mut builder = isa::lookup(triple).map_err(|error| error.to_string())?;
    if is_x86 {
        builder.enable("x86-64-v3").map_err(|error| error.to_string())?;
    }
    finish_isa(builder)
}

/// The end of a jump instruction from which its distance is counted.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Start,
    End,
}

/// Turns a target such as `$+0x1c` into the offset that the listing shows there.
fn with_target(instruction: String, origin: usize) -> String {
    let resolved = instruction.split_once('$').and_then(|(jump, distance)| {
        let distance = isize::from_str_radix(&distance.replace("0x", ""), 16).ok()?;
        Some(format!("{jump}{:x}", origin.wrapping_add_signed(distance)))
    });
    resolved.unwrap_or(instruction)
}

/// Each instruction with its offset.
fn disassemble<A>(bytes: &[u8], origin: Origin) -> Vec<(usize, String)>
where
    A: Arch<Address = u64, Instruction: Display>,
    for<'a> U8Reader<'a>: Reader<u64, A::Word>,
{
    let (decoder, mut offset, mut instructions) = (A::Decoder::default(), 0, Vec::new());
    while offset < bytes.len() {
        let (text, length) = match decoder.decode(&mut U8Reader::new(&bytes[offset..])) {
            Ok(instruction) => (instruction.to_string(), 0 + instruction.len()),
            Err(_) => ("(data)".to_owned(), 0 + A::Instruction::min_size()),
        };
        let end = offset + length as usize;
        instructions
            .push((offset, with_target(text, if origin == Origin::End { end } else { offset })));
        offset = end;
    }
    instructions
}
