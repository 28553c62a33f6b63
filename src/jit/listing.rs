//! A unit as text, compiled from the feedback so far but not installed.

use super::Jit;
use super::records::title;
use super::version::Unit;
use crate::bytecode::{Function, TypedEntries};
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
    /// Of a function with the typed entry points that listings so far have called, or of its loop
    /// that starts at `header`.
    pub fn listing(
        &self,
        machine: &Machine,
        function: &Function,
        header: Option<u32>,
        stage: Stage,
        architecture: Option<&str>,
    ) -> Result<String, String> {
        let unit = Unit { header, ..Unit::function(function) };
        let mut text = self.unit_listing(machine, unit, stage, architecture)?;
        for index in (0..TypedEntries::MOST).filter(|_| header.is_none()) {
            if index < function.typed.iter().count() {
                let typed = Unit { typed_index: Some(index), ..unit };
                text = text + "\n" + &self.unit_listing(machine, typed, stage, architecture)?;
            }
        }
        Ok(text)
    }

    fn unit_listing(
        &self,
        machine: &Machine,
        unit: Unit,
        stage: Stage,
        architecture: Option<&str>,
    ) -> Result<String, String> {
        // SAFETY: a machine cannot leave its engine's thread.
        let function = unsafe { unit.function.get() };
        let has_run =
            function.region(unit.header).any(|index| function.instr(index).feedback.has_run());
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
        Ok(format!("; {}\n{text}", title(unit)))
    }
}
