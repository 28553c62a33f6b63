//! Moves what does not change in a loop to before it, checks included.
//!
//! A hoisted check may fail where the loop would never have reached it. That is safe, since it
//! exits to the state before the loop; its site is then marked, and stays put the next time.
//!
//! A loop that fills `table[i][j]` stores items, so alias classes alone would have it load
//! `weights[i]` each time; one that pushes would load every list's length and buffer. If it changes
//! only lists that are known before it starts, such a load is hoisted with a check that its list is
//! none of those.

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
        let mut written = survey.written_lists();
        let invariant = loop {
            let (invariant, varying) = survey.invariants(&written);
            let classes = written.len();
            written.retain(|(_, lists)| lists.iter().all(|list| !varying.contains(list)));
            if written.len() == classes {
                break invariant;
            }
        };

        let (preheader, state, moved) =
            (found.preheader, found.entry_state, FxHashSet::from_iter(invariant.iter().copied()));
        body.iter().for_each(|&block| graph[block].insts.retain(|id| !moved.contains(id)));
        graph[preheader].insts.extend(&invariant);
        for id in invariant {
            if let Some(exit) = &mut graph[id].exit {
                (exit.state, exit.hoisted) = (state, true);
            }
            for &list in lists_of(&written, graph[id].op.reads()).into_iter().flatten() {
                check_distinct(graph, preheader, state, id, list);
            }
        }
    }
}

/// For some alias classes, the lists or the buffers that a loop changes.
type WrittenLists = Vec<(Memory, Vec<Id>)>;

fn lists_of(written: &WrittenLists, memory: Option<Memory>) -> Option<&Vec<Id>> {
    written.iter().find(|(class, _)| Some(*class) == memory).map(|(_, lists)| lists)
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
        let defined = graph.defined_in(body);
        let always_runs =
            |block| cfg.latches(found.header).all(|latch| cfg.dominates(block, latch));
        let is_worth_it = |&&block: &&BlockId| {
            !graph[block].cold && (defined.len() <= LARGEST_EAGER_LOOP || always_runs(block))
        };
        // Before a loop that cannot give up, a check that does would become an exit.
        let can_give_up = graph[found.entry_state].gives_up_to.is_some();
        let candidates = body
            .iter()
            .filter(is_worth_it)
            .flat_map(|&block| &graph[block].insts)
            .copied()
            .filter(|&id| !graph.gives_up(graph[id].exit) || can_give_up)
            .collect();
        Survey { graph, body, writes: writes_in(graph, body), defined, candidates }
    }

    fn written_lists(&self) -> WrittenLists {
        let mut written = WrittenLists::new();
        if self.writes.iter().any(|writes| matches!(writes, Writes::Collections | Writes::Anything))
        {
            return written;
        }
        for &id in self.body.iter().flat_map(|&block| &self.graph[block].insts) {
            let inst = &self.graph[id];
            let Writes::Only(class @ (Memory::ListItem(_) | Memory::ListHeader)) = inst.op.writes()
            else {
                continue;
            };
            match written.iter_mut().find(|(known, _)| *known == class) {
                Some((_, lists))
                    if lists.len() > MOST_WRITTEN_LISTS || lists.contains(&inst.args[0]) => {}
                Some((_, lists)) => lists.push(inst.args[0]),
                None => written.push((class, vec![inst.args[0]])),
            }
        }
        written.retain(|(_, lists)| lists.len() <= MOST_WRITTEN_LISTS);
        written
    }

    /// What can be hoisted, in order, and what cannot. In the classes of `written`, this takes every
    /// other list to stay as it is.
    fn invariants(&self, written: &WrittenLists) -> (Vec<Id>, FxHashSet<Id>) {
        let (graph, mut varying) = (self.graph, self.defined.clone());
        let is_invariant = |&id: &Id| {
            let inst = &graph[id];
            let is_stable = match (inst.op.reads(), lists_of(written, inst.op.reads())) {
                (_, Some(lists)) => {
                    let is_read = |&list: &Id| graph.origin(list) == graph.origin(inst.args[0]);
                    !lists.iter().any(is_read) && graph[inst.site].may_hoist
                }
                (Some(memory), _) => self.writes.iter().all(|writes| !writes.clobbers(memory)),
                (None, _) => false,
            };
            let may_move = inst.exit.is_none() || graph[inst.site].may_hoist;
            is_stable
                && may_move
                && !inst.args.iter().any(|&arg| graph.comes_from(&varying, arg))
                && varying.remove(&id)
        };
        (self.candidates.iter().copied().filter(is_invariant).take(MOST_HOISTED).collect(), varying)
    }
}
