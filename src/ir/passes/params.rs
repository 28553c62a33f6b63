//! Gives block parameters their types, and takes them out of their boxes.
//!
//! The builder makes every parameter tagged. One whose inputs are all ints, say, becomes an int.
//! Where a loop keeps a variable an int but nothing is known of it on entry, the pass guesses, and
//! checks the guess once before the loop.

use crate::ir::cfg::Cfg;
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};
use steelhead_runtime::Kinds;

pub fn run(graph: &mut Graph) {
    let cfg = Cfg::new(graph);
    while remove_trivial(graph, &cfg) {}
    let guessable = graph.loops.iter().enumerate();
    let guessable = guessable.flat_map(|(index, found)| {
        found.guessable.iter().map(move |&(param, reg)| (param, (index, reg)))
    });
    let mut pass =
        Params { guessable: guessable.collect(), graph, cfg, places: FxHashMap::default() };
    pass.find_places();
    let mut types = pass.infer(Signs::MayMix);
    if !pass.can_make_unsigned(&types) {
        types = pass.infer(Signs::StayApart);
    }
    pass.unbox(&types);
    pass.find_places();
    pass.add_float_twins();
}

/// For after paths have been removed.
pub fn tidy(graph: &mut Graph) {
    let cfg = Cfg::new(graph);
    while remove_trivial(graph, &cfg) {}
}

fn argument(graph: &Graph, from: BlockId, position: usize) -> Id {
    graph[from].terminator.args()[position]
}

pub(super) fn remove_param(graph: &mut Graph, cfg: &Cfg, block: BlockId, position: usize) {
    graph[block].params.remove(position);
    for &from in cfg.predecessors(block) {
        if let Terminator::Jump(_, args) = &mut graph[from].terminator {
            args.remove(position);
        }
    }
}

/// Removes parameters that have only one value, and says whether there were any.
fn remove_trivial(graph: &mut Graph, cfg: &Cfg) -> bool {
    let (mut replacements, mut found) = (Replacements::default(), false);
    for block in graph.order.clone() {
        for position in (0..graph[block].params.len()).rev() {
            let param = graph[block].params[position];
            let mut inputs = Vec::new();
            for &from in cfg.predecessors(block) {
                inputs.push(replacements.resolve(graph, argument(graph, from, position)));
            }
            inputs.retain(|&input| graph.origin(input) != param);
            if inputs.iter().all(|&input| input == inputs[0]) {
                replacements.insert(param, inputs[0]);
                remove_param(graph, cfg, block, position);
                found = true;
            }
        }
    }
    if found {
        graph.substitute(&replacements);
    }
    found
}

/// Whether a parameter that gets both signed and unsigned ints is taken to be unsigned.
#[derive(Clone, Copy, PartialEq)]
enum Signs {
    MayMix,
    StayApart,
}

fn join_types(signs: Signs, a: Option<Type>, b: Option<Type>) -> Option<Type> {
    let (Some(a), Some(b)) = (a, b) else { return a.or(b) };
    if let (Rep::Int, Rep::Unsigned, Signs::MayMix) | (Rep::Unsigned, Rep::Int, Signs::MayMix) =
        (a.rep, b.rep, signs)
    {
        return Some(Type::UNSIGNED);
    }
    let agree = a.rep == b.rep && (a.rep != Rep::Object || a.kinds == b.kinds);
    Some(Type { rep: if agree { a.rep } else { Rep::Tagged }, kinds: a.kinds | b.kinds })
}

/// What to take a loop's variable for on entry, given what the loop makes of it.
fn guess_from(entry: Type, in_loop: Type) -> Option<Type> {
    let guess = match in_loop.rep {
        Rep::Int => Type::INT,
        Rep::Unsigned | Rep::Float | Rep::Bool => in_loop,
        _ => return None,
    };
    entry.kinds.intersects(guess.kinds).then_some(guess)
}

struct Params<'a> {
    graph: &'a mut Graph,
    cfg: Cfg,
    /// The block and position of each tagged parameter.
    places: FxHashMap<Id, (BlockId, usize)>,
    /// The loop and register of each parameter whose type on entry may be guessed.
    guessable: FxHashMap<Id, (usize, u32)>,
}

impl Params<'_> {
    fn tagged_params(&self) -> Vec<(Id, BlockId, usize)> {
        let of_block = |&block: &BlockId| {
            self.graph[block]
                .params
                .iter()
                .enumerate()
                .map(move |(position, &param)| (param, block, position))
        };
        self.graph
            .order
            .iter()
            .flat_map(of_block)
            .filter(|&(param, ..)| self.graph[param].ty.rep == Rep::Tagged)
            .collect()
    }

    fn find_places(&mut self) {
        self.places = self
            .tagged_params()
            .into_iter()
            .map(|(param, block, position)| (param, (block, position)))
            .collect();
    }

    /// With their boxes off; a loop's entry is first.
    fn inputs(&self, param: Id) -> Vec<Id> {
        let (block, position) = self.places[&param];
        self.cfg
            .predecessors(block)
            .iter()
            .map(|&from| self.graph.unboxed(argument(self.graph, from, position)))
            .collect()
    }

    /// Starts from nothing and widens, so that a loop's variable can be shown to be an int by
    /// assuming that it is one. A parameter that may be guessed first waits to see what its loop gives
    /// it; only if that is nothing but itself does it take the type that it has on entry.
    fn infer(&self, signs: Signs) -> FxHashMap<Id, Type> {
        let join = |a, b| join_types(signs, a, b);
        let params =
            self.tagged_params().into_iter().map(|(param, ..)| (param, self.inputs(param)));
        let (params, mut types) = (params.collect::<Vec<_>>(), FxHashMap::<Id, Type>::default());
        for waits in [true, false] {
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for (param, inputs) in &params {
                    let type_of = |input: &Id| match self.places.contains_key(input) {
                        true => types.get(input).copied(),
                        false => Some(self.graph[*input].ty),
                    };
                    let (entry, others) =
                        (type_of(&inputs[0]), inputs[1..].iter().map(type_of).fold(None, join));
                    let open_entry = match self.guessable.get(param) {
                        // A loop that can give up loses nothing by a guess that is wrong at first.
                        Some(&(index, _)) if self.can_give_up(index) => Some(Type::ANY),
                        Some(_) => entry.filter(|entry| entry.rep == Rep::Tagged),
                        None => None,
                    };
                    if waits && open_entry.is_some() && others.is_none() {
                        continue;
                    }
                    // Only a parameter that ends up unboxed has its guess checked.
                    let old = types.get(param).copied();
                    let guessed = open_entry
                        .zip(others)
                        .and_then(|(entry, others)| join(old, Some(guess_from(entry, others)?)));
                    let widened = guessed
                        .filter(|ty| ty.rep != Rep::Tagged)
                        .or(join(old, join(entry, others)));
                    changed |= widened
                        .is_some_and(|widened| types.insert(*param, widened) != Some(widened));
                }
            }
        }
        types
    }

    fn can_give_up(&self, loop_index: usize) -> bool {
        self.graph[self.graph.loops[loop_index].entry_state].gives_up_to.is_some()
    }

    /// Whether each signed input of an unsigned parameter is not negative, or can be checked.
    fn can_make_unsigned(&self, types: &FxHashMap<Id, Type>) -> bool {
        let mut unsigned = types.iter().filter(|(_, ty)| ty.rep == Rep::Unsigned);
        unsigned.all(|(param, _)| {
            let mut inputs =
                self.inputs(*param).into_iter().skip(self.guessable.contains_key(param).into());
            inputs.all(|input| {
                let rep = types.get(&input).unwrap_or(&self.graph[input].ty).rep;
                rep == Rep::Unsigned || self.graph.is_plainly_not_negative(input)
            })
        })
    }

    fn unbox(&mut self, types: &FxHashMap<Id, Type>) {
        let mut replacements = Replacements::default();
        let mut changed = Vec::new();
        for (param, block, position) in self.tagged_params() {
            match types.get(&param) {
                Some(&ty) if ty.rep != Rep::Tagged => {
                    let unboxed = self.graph.add(Inst { ty, ..self.graph[param].clone() });
                    self.graph[block].params[position] = unboxed;
                    replacements.insert(param, self.graph.boxed(unboxed));
                    changed.push((param, block, position, ty));
                }
                Some(ty) if self.graph[param].ty.kinds.intersects(ty.kinds) => {
                    self.graph[param].ty.kinds = self.graph[param].ty.kinds & ty.kinds
                }
                _ => {}
            }
        }
        self.graph.substitute(&replacements);
        for (param, block, position, ty) in changed {
            for from in self.cfg.predecessors(block).to_vec() {
                let input = self.graph.unboxed(argument(self.graph, from, position));
                let input = if self.graph[input].ty.rep == ty.rep {
                    input
                } else if ty.rep == Rep::Unsigned && self.graph.is_plainly_not_negative(input) {
                    self.graph.append(from, self.graph[input].site, Op::Reinterpret, &[input], ty)
                } else {
                    self.guess(param, Op::Unbox(ty.kinds), input, ty)
                };
                self.graph[from].terminator.args_mut()[position] = input;
            }
        }
    }

    /// Converts a loop parameter's value on entry, with a check.
    fn guess(&mut self, param: Id, op: Op, input: Id, ty: Type) -> Id {
        let (index, reg) = self.guessable[&param];
        let LoopInfo { preheader, entry_state, site, .. } = self.graph.loops[index];
        let exit =
            Some(Exit { state: entry_state, reason: ExitReason::LoopEntry(reg), hoisted: false });
        let args = [self.graph.boxed(input)].into_iter().collect();
        let converted = self.graph.add(Inst { op, args, ty, exit, site });
        self.graph[preheader].insts.push(converted);
        converted
    }

    /// A variable that starts as the int 0 and has floats added to it must stay tagged. Carrying its
    /// value as a float beside it keeps boxing and unboxing off the chain of additions.
    fn add_float_twins(&mut self) {
        let numbers = self.params_that_are_always_numbers();
        let (mut twins, mut replacements) = (FxHashMap::default(), Replacements::default());
        let is_needless = |graph: &Graph, id: Id| {
            graph[id].op == Op::ToFloat && numbers.contains(&graph[id].args[0])
        };
        let conversions: Vec<Id> =
            self.graph.placed().filter(|&id| is_needless(self.graph, id)).collect();
        if conversions.is_empty() {
            return;
        }
        for block in self.graph.order.clone() {
            let mut insts = std::mem::take(&mut self.graph[block].insts);
            insts.retain(|&id| !is_needless(self.graph, id));
            self.graph[block].insts = insts;
        }
        for id in conversions {
            replacements.insert(id, self.twin(self.graph[id].args[0], &numbers, &mut twins));
        }
        self.graph.substitute(&replacements);
    }

    /// Starts from all the tagged parameters, and strikes out those that anything else can reach.
    fn params_that_are_always_numbers(&self) -> FxHashSet<Id> {
        let mut users: FxHashMap<Id, Vec<Id>> = FxHashMap::default();
        for &param in self.places.keys() {
            for (position, input) in self.inputs(param).into_iter().enumerate() {
                let ty = self.graph[input].ty;
                let is_guessed = position == 0
                    && self.guessable.contains_key(&param)
                    && ty.kinds.intersects(Kinds::I64 | Kinds::FLOAT);
                if !matches!(ty.rep, Rep::Int | Rep::Float) && !is_guessed {
                    users.entry(input).or_default().push(param);
                }
            }
        }
        let mut numbers: FxHashSet<Id> = self.places.keys().copied().collect();
        let mut others: Vec<Id> =
            users.keys().copied().filter(|input| !numbers.contains(input)).collect();
        while let Some(other) = others.pop() {
            others.extend(
                users.get(&other).into_iter().flatten().filter(|user| numbers.remove(user)),
            );
        }
        numbers
    }

    fn twin(&mut self, param: Id, numbers: &FxHashSet<Id>, twins: &mut FxHashMap<Id, Id>) -> Id {
        if let Some(&twin) = twins.get(&param) {
            return twin;
        }
        let (block, _) = self.places[&param];
        let (position, twin) =
            (self.graph[block].params.len(), self.graph.add_param(block, Type::FLOAT));
        twins.insert(param, twin);
        let predecessors = self.cfg.predecessors(block).to_vec();
        for &from in &predecessors {
            if let Terminator::Jump(_, args) = &mut self.graph[from].terminator {
                args.push(twin);
            }
        }
        for (index, (from, input)) in predecessors.into_iter().zip(self.inputs(param)).enumerate() {
            let converted = match self.graph[input].ty.rep {
                Rep::Float => input,
                Rep::Int => {
                    let convert = Inst {
                        op: Op::ToFloat,
                        args: [input].into_iter().collect(),
                        ty: Type::FLOAT,
                        exit: None,
                        site: SiteId(0),
                    };
                    let converted = self.graph.add(convert);
                    self.graph[from].insts.push(converted);
                    converted
                }
                _ if index == 0
                    && self.guessable.contains_key(&param)
                    && !numbers.contains(&input) =>
                {
                    self.guess(param, Op::ToFloat, input, Type::FLOAT)
                }
                _ => self.twin(input, numbers, twins),
            };
            self.graph[from].terminator.args_mut()[position] = converted;
        }
        twin
    }
}
