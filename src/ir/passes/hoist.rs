//! Moves what does not change in a loop to before it, checks included.
//!
//! A hoisted check may fail where the loop would never have reached it. That is safe, since it
//! exits to the state before the loop; its site is then marked, and stays put the next time.
//!
//! A loop that fills `table[i][j]` stores list items, so alias classes alone would have it load
//! `table[i]` each time. If it stores only to lists that are known before it starts, such a load is
//! hoisted with a check that its list is none of those.

use crate::ir::cfg::{Cfg, writes_in};
use crate::ir::*;
use rustc_hash::FxHashSet;
use steelhead_runtime::BinaryOp;

/// In a loop with more instructions than this, only what runs in every round is hoisted: the rest
/// would crowd out the registers for little gain.
const LARGEST_EAGER_LOOP: usize = 250;
/// What is hoisted stays live through the whole loop, and allocating registers takes time for each
/// live value at each instruction.
const MOST_HOISTED: usize = 128;
/// Each hoisted load is checked against each of these.
const MOST_WRITTEN_LISTS: usize = 4;

pub fn run(graph: &mut Graph) {
    let cfg = Cfg::new(graph);
    for index in 0..graph.loops.len() {
        let (found, body) = (&graph.loops[index], cfg.body(&graph.loops[index]));
        let survey = Survey::new(graph, &cfg, found, &body);
        let with_items = survey.written_lists().and_then(|lists| {
            let (invariant, varying) = survey.invariants(Some(&lists));
            lists.is_disjoint(&varying).then_some((invariant, lists))
        });
        let (invariant, lists) =
            with_items.unwrap_or_else(|| (survey.invariants(None).0, FxHashSet::default()));

        let (preheader, state, moved) =
            (found.preheader, found.entry_state, FxHashSet::from_iter(invariant.iter().copied()));
        body.iter().for_each(|&block| graph[block].insts.retain(|id| !moved.contains(id)));
        graph[preheader].insts.extend(&invariant);
        for id in invariant {
            if let Some(exit) = &mut graph[id].exit {
                (exit.state, exit.hoisted) = (state, true);
            } else if graph[id].op.reads() == Some(Memory::ListItem) {
                lists
                    .iter()
                    .for_each(|&written| check_distinct(graph, preheader, state, id, written));
            }
        }
    }
}

fn check_distinct(graph: &mut Graph, preheader: BlockId, state: StateId, load: Id, written: Id) {
    let (args, site) = ([graph[load].args[0], written][..].into(), graph[load].site);
    let differs =
        graph.add(Inst { op: Op::Compare(BinaryOp::Ne), args, ty: Type::BOOL, exit: None, site });
    let exit = Some(Exit { state, reason: ExitReason::Alias, hoisted: true });
    let guard = graph.add(Inst {
        op: Op::Guard,
        args: [differs; 2][..].into(),
        ty: Type::BOOL,
        exit,
        site,
    });
    graph[preheader].insts.extend([differs, guard]);
}

/// What one loop does.
struct Survey<'a> {
    graph: &'a Graph,
    body: &'a [BlockId],
    writes: Vec<Writes>,
    defined: FxHashSet<Id>,
    /// In order.
    candidates: Vec<Id>,
}

impl<'a> Survey<'a> {
    fn new(graph: &'a Graph, cfg: &Cfg, found: &LoopInfo, body: &'a [BlockId]) -> Survey<'a> {
        let defined =
            body.iter().flat_map(|&block| graph[block].params.iter().chain(&graph[block].insts));
        let defined: FxHashSet<Id> = defined.copied().collect();
        let always_runs =
            |block| cfg.latches(found.header).all(|latch| cfg.dominates(block, latch));
        let is_worth_it = |&&block: &&BlockId| {
            !graph[block].cold && (defined.len() <= LARGEST_EAGER_LOOP || always_runs(block))
        };
        let candidates = body
            .iter()
            .filter(is_worth_it)
            .flat_map(|&block| &graph[block].insts)
            .copied()
            .collect();
        Survey { graph, body, writes: writes_in(graph, body), defined, candidates }
    }

    /// The buffers that the loop stores items in, if it changes lists in no other way.
    fn written_lists(&self) -> Option<FxHashSet<Id>> {
        let insts =
            self.body.iter().flat_map(|&block| &self.graph[block].insts).map(|&id| &self.graph[id]);
        let stores = insts.filter(|inst| inst.op.writes() == Writes::Only(Memory::ListItem));
        let lists: FxHashSet<Id> = stores.map(|store| store.args[0]).collect();
        let keeps_buffers = self.writes.iter().all(|writes| !writes.clobbers(Memory::ListHeader));
        (keeps_buffers && (1..=MOST_WRITTEN_LISTS).contains(&lists.len())).then_some(lists)
    }

    /// What can be hoisted, in order, and what cannot. With `written_lists`, this takes the items
    /// of every other list to stay as they are.
    fn invariants(&self, written_lists: Option<&FxHashSet<Id>>) -> (Vec<Id>, FxHashSet<Id>) {
        let (graph, mut varying) = (self.graph, self.defined.clone());
        let is_invariant = |&id: &Id| {
            let inst = &graph[id];
            let is_stable = match (inst.op.reads(), written_lists) {
                (Some(Memory::ListItem), Some(lists)) => {
                    !lists.contains(&inst.args[0]) && graph[inst.site].may_hoist
                }
                (Some(memory), _) => self.writes.iter().all(|writes| !writes.clobbers(memory)),
                (None, _) => false,
            };
            let may_move = inst.exit.is_none() || graph[inst.site].may_hoist;
            is_stable
                && may_move
                && !inst.args.iter().any(|&arg| varies(graph, &varying, arg))
                && varying.remove(&id)
        };
        (self.candidates.iter().copied().filter(is_invariant).take(MOST_HOISTED).collect(), varying)
    }
}

fn varies(graph: &Graph, varying: &FxHashSet<Id>, value: Id) -> bool {
    if graph[value].op.is_floating() {
        graph[value].args.iter().any(|&arg| varies(graph, varying, arg))
    } else {
        varying.contains(&value)
    }
}
