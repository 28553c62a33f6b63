//! The ways out of native code.
//!
//! Each check has a cold block that only names its exit. Exits that need the same values share a
//! block that saves them, unboxed, in the frame, and all end in one call of the handler.

use super::lower::Lowering;
use crate::bytecode::Passing;
use crate::ir::helpers::Helper;
use crate::ir::{Exit, ExitReason, Id, Site, SiteId, Snapshot, StateId};
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Block, InstBuilder, SourceLoc};
use rustc_hash::FxHashMap;
use steelhead_runtime::Value as Boxed;

/// Gets the context, the exit's position in [`ExitTable::points`] and the saved words. What it
/// returns, the native code returns.
pub type ExitHandler = unsafe extern "C" fn(usize, usize, *const u64) -> Boxed;

#[derive(Default)]
pub struct ExitTable {
    pub points: Vec<ExitPoint>,
    pub snapshots: Vec<Snapshot>,
}

pub struct ExitPoint {
    pub snapshot: usize,
    pub reason: ExitReason,
    pub hoisted: bool,
    pub site: Site,
}

#[derive(Default)]
pub(super) struct Exits {
    table: ExitTable,
    /// Each point's site, its block, and the block that saves its values.
    blocks: Vec<(SiteId, Block, Block)>,
    by_state: FxHashMap<StateId, (usize, Block)>,
    savers: FxHashMap<Vec<Id>, Block>,
}

impl Lowering<'_> {
    /// A block that takes the exit. Something must lead to it.
    pub(super) fn exit_block(&mut self, exit: Exit, site: SiteId) -> Block {
        if let Some(fallback) = self.graph[exit.state].gives_up_to {
            return self.blocks[fallback.index()];
        }
        let (exits, out, graph) = (&mut self.exits, &mut self.out, self.graph);
        let &mut (snapshot, saver) = exits.by_state.entry(exit.state).or_insert_with(|| {
            let (snapshot, saved) = Snapshot::of(graph, exit.state);
            exits.table.snapshots.push(snapshot);
            (
                exits.table.snapshots.len() - 1,
                *exits.savers.entry(saved).or_insert_with(|| out.cold_block()),
            )
        });
        exits.table.points.push(ExitPoint {
            snapshot,
            reason: exit.reason,
            hoisted: exit.hoisted,
            site: graph[site],
        });
        let block = out.cold_block();
        exits.blocks.push((site, block, saver));
        block
    }

    /// Fills in the blocks of all the exits.
    pub(super) fn finish_exits(&mut self) -> ExitTable {
        let Exits { table, blocks, savers, .. } = std::mem::take(&mut self.exits);
        if blocks.is_empty() {
            return table;
        }
        let call = self.out.cold_block();
        for (saved, saver) in savers {
            self.start_block(saver);
            let point = self.out.builder.append_block_param(saver, I64);
            let mut words = self.values(&saved);
            for word in &mut words {
                if self.out.builder.func.dfg.value_type(*word) == I8 {
                    *word = self.out.ins().uextend(I64, *word);
                }
            }
            self.out.fill(self.buffer, &words);
            self.out.jump(call, &[point]);
        }
        let out = &mut self.out;
        for (point, (site, block, saver)) in blocks.into_iter().enumerate() {
            out.builder.set_srcloc(SourceLoc::new(site.0));
            out.switch_to(block);
            let point = out.address(point);
            out.jump(saver, &[point]);
        }
        out.switch_to(call);
        let point = out.builder.append_block_param(call, I64);
        let (handler, context) =
            (out.address(self.links.on_exit as usize), out.address(self.links.context));
        let saved = out.ins().stack_addr(I64, self.buffer, 0);
        let mut result = out.call(handler, I64, &[context, point, saved]);
        let passing = self.graph.signature.map_or(Passing::Boxed, |signature| signature.result);
        if passing != Passing::Boxed {
            let args = [out.word(passing as u64), result];
            result = out.call_helper(Helper::UnboxResult, &args, self.buffer);
        }
        if passing == Passing::Float {
            result = out.float_from_bits(result);
        }
        out.ins().return_(&[result]);
        table
    }
}
