//! A unit as text, compiled from the feedback so far but not installed.

use super::Jit;
use super::records::title;
use super::version::Unit;
use crate::bytecode::Function;
use crate::codegen::{self, Language, RuntimeLayout};
use crate::interp::Machine;
use crate::ir::{Site, Unseen, passes};

#[derive(Clone, Copy)]
pub enum Stage {
    Ir,
    Clif,
    Asm,
}

impl Jit {
    /// Of a function, or of its loop that starts at `header`.
    pub fn listing(
        &self,
        machine: &Machine,
        function: &Function,
        header: Option<u32>,
        stage: Stage,
        architecture: Option<&str>,
    ) -> Result<String, String> {
        let has_run = function.region(header).any(|index| function.instr(index).feedback.has_run());
        let unit = Unit { header, ..Unit::function(function) };
        let graph = self.build_graph(
            machine,
            unit,
            None,
            if has_run { Unseen::Exit } else { Unseen::Generic },
        );
        let mut graph = graph.ok_or("it is too large")?;
        passes::optimise(&mut graph, &self.disabled);
        let lowered = |language| {
            // SAFETY: the sites are of this machine's functions.
            let quote = |site: Site| unsafe { site.quote_line() };
            codegen::listing(
                &graph,
                self.links(unit, 0),
                &RuntimeLayout::of(&machine.rt),
                (language, architecture),
                quote,
            )
        };
        let text = match stage {
            Stage::Ir => graph.listing(&machine.rt),
            Stage::Clif => lowered(Language::Cranelift)?,
            Stage::Asm => lowered(Language::Assembly)?,
        };
        Ok(format!("; {}\n{text}", title(function, header)))
    }
}
