//! Replacing uses of values by others that depend on where the use is.

use super::*;
use rustc_hash::FxHashMap;

impl Graph {
    /// Replaces each use of a value by what `rename` gives for it in the use's block, if anything.
    /// A state that changes is copied, since other blocks may share it.
    pub fn rename_uses(&mut self, mut rename: impl FnMut(&mut Graph, BlockId, Id) -> Option<Id>) {
        for block in self.order.clone() {
            let mut here = |graph: &mut Graph, value: Id| {
                graph.renamed(value, &mut |graph, value| rename(graph, block, value))
            };
            let mut states = FxHashMap::default();
            for id in self[block].insts.clone() {
                for position in 0..self[id].args.len() {
                    self[id].args[position] = here(self, self[id].args[position]);
                }
                self[id].exit =
                    self[id].exit.map(|exit| self.renamed_exit(exit, &mut states, &mut here));
            }
            let mut terminator = self[block].terminator.clone();
            for arg in terminator.args_mut() {
                *arg = here(self, *arg);
            }
            if let Terminator::Exit(exit, _) = &mut terminator {
                *exit = self.renamed_exit(*exit, &mut states, &mut here);
            }
            self[block].terminator = terminator;
        }
    }

    /// What stands for a value, or for the one that it is made from wherever it is used.
    pub fn renamed(
        &mut self,
        value: Id,
        rename: &mut impl FnMut(&mut Graph, Id) -> Option<Id>,
    ) -> Id {
        let Some(&old) = self[value].args.first().filter(|_| self[value].op.is_floating()) else {
            return rename(self, value).unwrap_or(value);
        };
        match self.renamed(old, rename) {
            same if same == old => value,
            inner if self[value].op == Op::Box => self.boxed(inner),
            code => self.ascii_string(code),
        }
    }

    fn renamed_exit(
        &mut self,
        exit: Exit,
        done: &mut FxHashMap<StateId, StateId>,
        here: &mut impl FnMut(&mut Graph, Id) -> Id,
    ) -> Exit {
        let state = *done.entry(exit.state).or_insert_with(|| {
            let mut state = self[exit.state].clone();
            for value in state.values_mut() {
                *value = here(self, *value);
            }
            let is_same = state.values().eq(self[exit.state].values());
            if is_same { exit.state } else { self.add_state(state) }
        });
        Exit { state, ..exit }
    }
}
