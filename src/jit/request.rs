//! What the IR builder and the code generator are asked for.

use super::thresholds::{DEEPEST_LOOPS, LARGEST_UNIT, MOST_LIVE_VALUES};
use super::version::Unit;
use super::{Jit, deoptimise};
use crate::bytecode::{Liveness, Loop};
use crate::codegen::Links;
use crate::interp::{Frame, Machine, enter_instead};
use crate::ir::{self, Graph, Request, Unseen};

fn depth_of(loops: &[Loop]) -> usize {
    let mut open: Vec<Loop> = Vec::new();
    let depths = loops.iter().map(|&found| {
        open.retain(|outer| outer.back_edge > found.header);
        open.push(found);
        open.len()
    });
    depths.max().unwrap_or(0)
}

impl Jit {
    /// `None` if the unit is too large to compile quickly.
    pub(super) fn build_graph(
        &self,
        machine: &Machine,
        unit: Unit,
        frame: Option<Frame>,
        unseen: Unseen,
    ) -> Option<Graph> {
        // SAFETY: a machine cannot leave its engine's thread.
        let function = unsafe { unit.function.get() };
        let region = unit.header.and_then(|header| function.loop_at(header));
        let instructions = function.region(unit.header);
        if instructions.len() > LARGEST_UNIT
            || depth_of(function.loops_in(instructions)) > DEEPEST_LOOPS
        {
            return None;
        }
        let liveness = match region {
            None => Liveness::of_function(function),
            Some(region) => {
                let mut reads = self.register_reads.borrow_mut();
                let reads =
                    reads.entry(unit.function).or_insert_with(|| Liveness::read_between(function));
                Liveness::of_loop(function, region, reads)
            }
        };
        (liveness.total() <= MOST_LIVE_VALUES).then(|| {
            ir::build(
                Request {
                    rt: &machine.rt,
                    function,
                    region,
                    frame,
                    unseen,
                    signature: unit.typed_entry().map(|entry| entry.signature),
                    disabled: &self.disabled,
                    polls: self.polls.get(),
                    bad_guesses: &self.bad_guesses.borrow(),
                },
                liveness,
            )
        })
    }

    pub(super) fn links(&self, unit: Unit, version: usize) -> Links {
        let stress_countdown =
            self.stress.as_ref().map(|stress| stress.countdown.as_ptr() as usize);
        let instead = unit.typed_entry().map_or(enter_instead as *const u8, |entry| entry.adapter);
        Links {
            on_exit: deoptimise::on_exit,
            context: version,
            instead: instead as usize,
            stress_countdown,
        }
    }
}
