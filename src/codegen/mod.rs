//! Typed IR to machine code. This is the only folder that knows Cranelift.
//!
//! Code embeds the addresses of all that it uses, so it needs no linking, and nothing here reads the
//! script's heap, so it can run on any thread. Nothing here assumes one processor.

mod calls;
mod conditions;
mod emit;
mod executable;
mod exits;
mod floats;
mod integers;
mod keys;
mod layout;
mod listing;
mod lower;
mod maps;
mod objects;
mod order;
mod random;
mod strings;
mod stubs;
mod unrotated;
mod values;
mod vectors;

pub use executable::Executable;
pub use exits::{ExitHandler, ExitPoint, ExitTable};
pub use layout::RuntimeLayout;
pub use listing::{Language, listing};

use crate::ir::{Graph, Obstacle, Site};
use cranelift_codegen::Context;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use steelhead_runtime::Runtime;
use stubs::{LoadedStubs, Stubs};

/// What one piece of code is tied to, beside the runtime.
#[derive(Clone, Copy)]
pub struct Links {
    pub on_exit: ExitHandler,
    /// The handler's first argument.
    pub context: usize,
    /// Takes, with the same signature, a call that the code turns down.
    pub instead: usize,
    /// The address of an `i64` from which every guard takes one, and fails if that makes it zero.
    pub stress_countdown: Option<usize>,
}

pub struct Code {
    pub executable: Executable,
    pub exits: ExitTable,
    /// By the offset at which each one's instructions start.
    pub sites: Vec<(u32, Site)>,
    /// Why each innermost loop that is not vectorised is not.
    pub obstacles: Vec<(Site, Obstacle)>,
    /// It must not run on a deep stack: it is a function with a large frame or that makes lists and
    /// calls, or a loop that makes calls, which runs on top of the interpreter.
    pub is_bulky: bool,
    _stubs: LoadedStubs,
}

/// Compiles for this processor and one runtime.
pub struct Backend {
    isa: OwnedTargetIsa,
    layout: RuntimeLayout,
    stubs: LoadedStubs,
    context: Context,
    builder_context: FunctionBuilderContext,
}

impl Backend {
    /// Fails if the processor is not supported or the system refuses executable memory.
    pub fn new(layout: RuntimeLayout) -> Result<Backend, String> {
        let isa = host_isa()?;
        let stubs = LoadedStubs::new(&isa, &layout)?;
        let (context, builder_context) = (Context::new(), FunctionBuilderContext::new());
        Ok(Backend { isa, layout, stubs, context, builder_context })
    }

    pub fn compile(&mut self, graph: &Graph, links: Links) -> Result<Code, String> {
        self.stubs.load_for(graph, &self.isa, &self.layout)?;
        self.context.clear();
        let target =
            emit::Target { isa: &*self.isa, layout: &self.layout, stubs: self.stubs.addresses };
        let exits =
            lower::lower(graph, links, target, &mut self.context.func, &mut self.builder_context);
        let executable = Executable::load(&*self.isa, &mut self.context)?;
        let sites = sites_in(graph, &self.context);
        let is_bulky = match graph.arity {
            Some(_) => {
                frame_bytes(&self.context) > Runtime::SMALL_FRAME_BYTES
                    || lower::makes_calls(graph) && lower::makes_lists(graph)
            }
            None => lower::makes_calls(graph),
        };
        let obstacles = graph.obstacles.iter().map(|&(site, why)| (graph[site], why)).collect();
        Ok(Code { executable, exits, sites, obstacles, is_bulky, _stubs: self.stubs.clone() })
    }
}

fn frame_bytes(compiled: &Context) -> usize {
    let layout = compiled.compiled_code().and_then(|code| code.buffer.frame_layout());
    layout.map_or(usize::MAX, |layout| layout.frame_to_fp_offset as usize)
}

fn sites_in(graph: &Graph, compiled: &Context) -> Vec<(u32, Site)> {
    let ranges =
        compiled.compiled_code().into_iter().flat_map(|code| code.buffer.get_srclocs_sorted());
    ranges
        .filter_map(|range| Some((range.start, *graph.sites.get(range.loc.bits() as usize)?)))
        .collect()
}

fn host_isa() -> Result<OwnedTargetIsa, String> {
    finish_isa(cranelift_native::builder()?)
}

fn finish_isa(builder: isa::Builder) -> Result<OwnedTargetIsa, String> {
    let mut flags = settings::builder();
    let choices = [
        // The IR's passes have placed each value already. Cranelift's would move unboxing back into
        // loops, for no gain in speed and half as much compile time again.
        ("opt_level", "none"),
        // It doubles compile time.
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("is_pic", "false"),
        ("use_colocated_libcalls", "false"),
        // The profiler walks native frames by these.
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
    ];
    for (name, value) in choices {
        flags.set(name, value).map_err(|error| error.to_string())?;
    }
    builder.finish(settings::Flags::new(flags)).map_err(|error| error.to_string())
}
