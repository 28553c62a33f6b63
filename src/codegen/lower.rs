//! The walk over a graph that turns each block and instruction into Cranelift's.
//!
//! A function's code has the signature that `FunctionInfo::entry` describes, or that of a typed
//! entry point. A loop's code takes the interpreter's frame, and leaves only by an exit.

use super::conditions::is_made_where_used;
use super::emit::{Emitter, Target, mixed_signature};
use super::exits::Exits;
use super::unrotated::{is_unrotated_load, loads_of_floats};
use super::values::boxed_bits;
use super::vectors::vector_type;
use super::{ExitTable, Links};
use crate::ir::helpers::Helper;
use crate::ir::*;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I32, I64};
use cranelift_codegen::ir::{
    self as clif, Function, InstBuilder, SourceLoc, StackSlot, TrapCode, Value,
};
use cranelift_frontend::FunctionBuilderContext;
use rustc_hash::{FxHashMap, FxHashSet};
use steelhead_runtime::{BinaryOp, Form, FunctionInfo, Header, Kinds, Value as Boxed};

/// Under stress, about one attempt in this many gives up.
const STRESSED_ATTEMPTS: i64 = 8;

pub(super) struct Lowering<'a> {
    pub graph: &'a Graph,
    pub links: Links,
    pub out: Emitter<'a>,
    pub exits: Exits,
    /// For a helper's operands, and for what an exit saves.
    pub buffer: StackSlot,
    pub blocks: Vec<clif::Block>,
    params: Vec<Value>,
    loads_of_floats: FxHashSet<Id>,
    /// Of those loads, for telling whether they are floats.
    pub upper_halves: FxHashMap<Id, Value>,
    values: Vec<Option<Value>>,
    /// The tagged forms of values, as far as this block has had them.
    boxes: FxHashMap<Id, Value>,
}

pub(super) fn lower(
    graph: &Graph,
    links: Links,
    target: Target,
    function: &mut Function,
    context: &mut FunctionBuilderContext,
) -> ExitTable {
    let in_registers = match graph.signature {
        Some(_) => graph.arity.unwrap_or(0) as usize,
        None => graph.arity.map_or(0, |arity| FunctionInfo::REGISTER_ARGUMENTS.min(arity as usize)),
    };
    let params = (0..=in_registers).map(|index| machine_type(graph.input_type(index).rep));
    let result = machine_type(graph.result_type().rep);
    let signature = mixed_signature(target.isa.default_call_conv(), params, result);
    let (mut out, params) = Emitter::new(target, signature, function, context);
    let (buffer, blocks) = (out.buffer(), graph.blocks.iter().map(|_| out.block()).collect());
    let (exits, values, boxes) =
        (Exits::default(), vec![None; graph.insts.len()], FxHashMap::default());
    let loads_of_floats = loads_of_floats(graph);
    let mut lowering = Lowering {
        graph,
        links,
        out,
        exits,
        buffer,
        blocks,
        params,
        loads_of_floats,
        upper_halves: FxHashMap::default(),
        values,
        boxes,
    };
    lowering.out.builder.set_srcloc(SourceLoc::new(0));
    lowering.declare_blocks();
    lowering.prologue();
    graph.order.iter().for_each(|&block| lowering.block(block));
    let exits = lowering.finish_exits();
    lowering.out.finish();
    exits
}

/// Whether the code may call a script, directly or through the runtime.
pub(super) fn makes_calls(graph: &Graph) -> bool {
    graph.placed().any(|id| graph[id].op.writes() == Writes::Anything)
}

/// Such a function is interpreted on a deep stack, however small its frame. A recursion without an
/// end then overflows the stack before its lists can fill the heap.
pub(super) fn makes_lists(graph: &Graph) -> bool {
    graph.placed().any(|id| graph[id].op.allocates() && graph[id].ty.kinds == Kinds::LIST)
}

pub(super) fn machine_type(rep: Rep) -> clif::Type {
    match rep {
        Rep::Float => F64,
        Rep::Bool => I8,
        Rep::Vector(lanes) => vector_type(lanes),
        _ => I64,
    }
}

impl Lowering<'_> {
    fn declare_blocks(&mut self) {
        let graph = self.graph;
        let mut is_warm = vec![false; graph.blocks.len()];
        is_warm[graph.order[0].index()] = true;
        for (position, &id) in (1..).zip(&graph.order) {
            let (block, lowered) = (&graph[id], self.blocks[id.index()]);
            self.out.positions[lowered] = position;
            let gives_up =
                matches!(block.terminator, Terminator::Exit(..) | Terminator::Unreachable);
            if is_warm[id.index()] && !block.cold && !gives_up {
                block.terminator.successors().iter().for_each(|next| is_warm[next.index()] = true);
            } else {
                self.out.builder.set_cold_block(lowered);
            }
            for &param in &block.params {
                self.values[param.index()] = Some(
                    self.out.builder.append_block_param(lowered, machine_type(graph[param].ty.rep)),
                );
            }
        }
    }

    /// A function that makes no calls piles nothing up, and a loop is checked as it is entered.
    fn prologue(&mut self) {
        let (graph, out) = (self.graph, &mut self.out);
        let first = self.blocks[graph.order[0].index()];
        if graph.arity.is_none() || !makes_calls(graph) {
            return out.jump(first, &[]);
        }
        let refusal = out.cold_block();
        if makes_lists(graph) {
            out.require_shallow_stack(first, refusal);
        } else {
            out.check_stack(first, refusal);
        }
        out.switch_to(refusal);
        let instead = out.address(self.links.instead);
        let result = out.call(instead, machine_type(graph.result_type().rep), &self.params);
        out.ins().return_(&[result]);
    }

    pub(super) fn start_block(&mut self, block: clif::Block) {
        self.out.switch_to(block);
        self.boxes.clear();
    }

    fn block(&mut self, block: BlockId) {
        let graph = self.graph;
        self.start_block(self.blocks[block.index()]);
        for &id in graph[block].insts.iter().filter(|&&id| !is_made_where_used(graph[id].op)) {
            self.out.builder.set_srcloc(SourceLoc::new(graph[id].site.0));
            self.values[id.index()] = self.instruction(id);
        }
        match graph[block].terminator {
            Terminator::Jump(target, ref args) => {
                let args = self.values(args);
                self.out.jump(self.blocks[target.index()], &args);
            }
            Terminator::Branch(condition, [yes, no]) => {
                self.branch_on(condition, self.blocks[yes.index()], self.blocks[no.index()])
            }
            Terminator::Attempt([next, _]) => self.out.jump(self.blocks[next.index()], &[]),
            Terminator::Return(value) => {
                let value = self.value(value);
                self.out.ins().return_(&[value]);
            }
            Terminator::Exit(exit, site) => {
                let exit = self.exit_block(exit, site);
                self.out.jump(exit, &[]);
            }
            Terminator::Unreachable => _ = self.out.ins().trap(TrapCode::unwrap_user(1)),
        }
    }

    pub(super) fn values(&mut self, values: &[Id]) -> Vec<Value> {
        values.iter().map(|&value| self.value(value)).collect()
    }

    /// Makes the value here if it floats.
    pub(super) fn value(&mut self, value: Id) -> Value {
        let inst = &self.graph[value];
        match inst.op {
            _ if let Some(bits) = self.known_bits(value) => match inst.ty.rep {
                Rep::Float => self.out.ins().f64const(f64::from_bits(bits)),
                rep => self.out.ins().iconst(machine_type(rep), bits as i64),
            },
            Op::Box => self.boxed(inst.args[0]),
            Op::AsciiString => self.ascii_string(inst.args[0]),
            // Taking a lane where it is used keeps that out of a loop whose result it is.
            Op::Vector(op @ VectorOp::Lane(_)) => {
                let vector = self.value(inst.args[0]);
                self.out.vector(op, &[vector], machine_type(inst.ty.rep))
            }
            op if is_made_where_used(op) => self.condition_as_value(value),
            _ if is_unrotated_load(self.graph, value) => {
                let word = self.computed(value);
                self.out.rotate(word)
            }
            _ => self.computed(value),
        }
    }

    pub(super) fn computed(&self, value: Id) -> Value {
        self.values[value.index()].expect("a value is defined before it is used")
    }

    /// A wide int gets an object when it is boxed, and a store and its barrier must see the same one.
    fn boxed(&mut self, value: Id) -> Value {
        if let Some(&tagged) = self.boxes.get(&value) {
            return tagged;
        }
        let ty = self.graph[value].ty;
        if let Some(bits) = self.known_bits(value).and_then(|bits| boxed_bits(bits, ty)) {
            return self.out.word(bits);
        }
        let unboxed = self.value(value);
        let tagged = self.out.boxed(unboxed, ty);
        if ty == Type::INT || ty == Type::UNSIGNED {
            self.boxes.insert(value, tagged);
        }
        tagged
    }

    fn known_bits(&self, value: Id) -> Option<u64> {
        if self.graph[value].op != Op::AsciiString {
            return self.graph.const_bits(value);
        }
        let code = self.graph.const_bits(self.graph[value].args[0])?;
        self.out.target.layout.ascii_strings.get(code as usize).map(|&string| string as u64)
    }

    fn ascii_string(&mut self, code: Id) -> Value {
        let address = [self.out.address(self.out.target.layout.ascii_table), self.value(code)];
        self.out.read(Access::word(Memory::Immutable, 0), &address)
    }

    fn input(&mut self, index: usize) -> Value {
        match (self.graph.arity, self.params.get(index)) {
            (None, _) => self.out.load(I64, self.params[0], index * size_of::<Boxed>()),
            (_, Some(&param)) => param,
            _ => self.out.load_from(
                self.out.target.layout.extra_arguments
                    + (index - self.params.len()) * size_of::<Boxed>(),
            ),
        }
    }

    /// Where the instruction goes if its check fails.
    fn way_out(&mut self, inst: &Inst) -> Option<clif::Block> {
        let exit = inst.exit?;
        let block = self.exit_block(exit, inst.site);
        if let Some(address) = self
            .links
            .stress_countdown
            .filter(|_| exit.reason.is_deoptimisation() && exit.reason != ExitReason::OverflowInArm)
        {
            // Only the handler of exits starts the countdown again, so giving up must not end it.
            let left = if self.graph.gives_up(inst.exit) {
                let count = self.out.load_from(address);
                self.out.ins().band_imm_u(count, STRESSED_ATTEMPTS - 1)
            } else {
                self.out.count_down(address)
            };
            self.out.leave_unless(left, block);
        }
        Some(block)
    }

    fn instruction(&mut self, id: Id) -> Option<Value> {
        let graph = self.graph;
        let inst = &graph[id];
        let way_out = self.way_out(inst);
        let exit = || way_out.expect("the verifier requires an exit here");
        if inst.op == Op::Guard {
            self.require(inst.args[1], exit());
            // A guard that only gives its condition back knows what that is.
            return Some(if inst.args[0] == inst.args[1] {
                self.out.ins().iconst(I8, 1)
            } else {
                self.value(inst.args[0])
            });
        }
        if let Some(number) =
            inst.args.first().and_then(|&arg| self.take_number(inst.op, arg, way_out))
        {
            return Some(number);
        } else if let Op::Exact(op) = inst.op {
            return Some(self.exact(op, [inst.args[0], inst.args[1]]));
        }
        let (args, out) = (self.operands(inst), &mut self.out);
        let known = |position: usize| graph.const_int(inst.args[position]);
        Some(match inst.op {
            Op::Input(index) => self.input(index as usize),
            Op::Unbox(kinds) => self.unbox(id, args[0], kinds, way_out),
            Op::ToFloat if graph[inst.args[0]].ty.rep == Rep::Int => {
                out.ins().fcvt_from_sint(F64, args[0])
            }
            Op::ToFloat if graph[inst.args[0]].ty.rep == Rep::Unsigned => {
                out.unsigned_as_float(args[0])
            }
            Op::ToFloat => out.number_as_float(args[0], way_out),
            Op::FloatToInt => {
                use FloatUnary::{Ceil, Floor, Nearest};
                let is_whole =
                    matches!(graph[inst.args[0]].op, Op::FloatUnary(Floor | Ceil | Nearest));
                let whole = if is_whole { args[0] } else { out.ins().trunc(args[0]) };
                out.whole_float_to_inline_int(whole, exit())
            }
            Op::Refine | Op::Reinterpret => args[0],
            Op::Copy if graph[inst.args[0]].op.is_floating() => args[0],
            // Cranelift has no instruction that only copies.
            Op::Copy if inst.ty.rep == Rep::Float => out.ins().bor(args[0], args[0]),
            Op::Copy => out.ins().iadd_imm_s(args[0], 0),
            Op::CheckFits(fit) => {
                if let Some(exit) = way_out {
                    out.require_fit(args[0], fit, exit);
                }
                args[0]
            }
            Op::CheckForm(forms) => {
                out.require_form(args[0], forms, exit());
                args[0]
            }
            Op::CheckBounds => {
                let is_inside = out.ins().icmp(IntCC::UnsignedLessThan, args[0], args[1]);
                out.leave_unless(is_inside, exit());
                args[0]
            }
            Op::CheckShape { shape, .. } => {
                if let Some(exit) = way_out {
                    let found = out.load(I32, args[0], Header::WORD);
                    let matches = out.compare_to(IntCC::Equal, found, shape.id().into());
                    out.leave_unless(matches, exit);
                }
                args[0]
            }
            Op::Int(op) => match way_out {
                Some(overflow) => match known(1) {
                    Some(step) if matches!(op, IntOp::Add | IntOp::Sub) => {
                        out.checked_step(op, args[0], step, overflow)
                    }
                    _ => out.checked_int(op, args[0], args[1], overflow),
                },
                None => out.int(op, args[0], args[1], known(1)),
            },
            Op::MultiplyMod => out.multiply_mod([args[0], args[1], args[2], args[3], args[4]]),
            Op::WideReciprocal => out.call_helper(Helper::WideReciprocal, &args, self.buffer),
            Op::Vector(op) => out.vector(op, &args, machine_type(inst.ty.rep)),
            Op::Advance(item_bytes) => out.advance(args[0], args[1], item_bytes.into()),
            Op::Float(op) => out.float(op, args[0], args[1]),
            Op::FloatUnary(op) => out.float_unary(op, args[0]),
            Op::FloatCall(address) => {
                let function = out.address(address);
                out.call(function, F64, &args)
            }
            Op::Compare(op) => self.compare(op, &inst.args, args[0], args[1]),
            Op::Select => out.ins().select(args[0], args[1], args[2]),
            Op::Load(access) if self.loads_of_floats.contains(&id) => {
                self.load_likely_float(id, access, &args)
            }
            Op::Load(access) => out.read_as(machine_type(inst.ty.rep), access, &args),
            Op::Allocate(allocation) => {
                out.allocate(&graph.allocations[allocation as usize], &args, exit())
            }
            Op::ListWithRoom => out.list_with_room(Form::Empty, args[0], exit()),
            Op::MapFind => self.map_find(inst, &args, way_out),
            Op::MapFindTuple => self.map_find_tuple(inst, &args, exit()),
            Op::HasBytes => out.has_bytes(args[0], &args[1..]),
            Op::Order => self.order(inst, &args),
            Op::Draw if args.is_empty() => out.draw(),
            Op::Draw => out.draw_below(args[0]),
            Op::Call(Callee::Helper(Helper::MapInsert, _)) => self.map_insert(inst, &args, way_out),
            Op::Repeat(form) => out.repeat(form, args[0], args[1], exit()),
            Op::Column(column) => {
                let args = [out.word(column as u64), args[0]];
                let copy =
                    self.call(Callee::Helper(Helper::Column, Writes::Nothing), &args, way_out);
                self.out.object_address(copy)
            }
            Op::Call(Callee::Typed) => {
                let result = out.call_typed(args[0], &args[1..], machine_type(inst.ty.rep));
                self.out.unless_thrown(result, way_out)
            }
            Op::Call(callee) => self.call(callee, &args, way_out),
            _ => {
                self.statement(inst, &args, exit);
                return None;
            }
        })
    }

    /// What goes to memory comes in its format.
    fn operands(&mut self, inst: &Inst) -> Vec<Value> {
        let graph = self.graph;
        let format = |position: usize| match inst.op {
            Op::Store(access) if position + 1 == inst.args.len() => access.format,
            Op::Allocate(allocation) => {
                graph.allocations[allocation as usize].content(position).format
            }
            Op::Repeat(form) if position == 0 => Access::item(form).format,
            _ => Format::Word,
        };
        inst.args
            .iter()
            .enumerate()
            .map(|(position, &arg)| self.in_format(format(position), arg))
            .collect()
    }

    /// A site that has overflowed may still do so only seldom.
    fn exact(&mut self, op: BinaryOp, operands: [Id; 2]) -> Value {
        let (graph, done, wide) = (self.graph, self.out.block(), self.out.block());
        let ints = operands.map(|operand| graph.unboxed(operand));
        let narrow = match op {
            BinaryOp::Add => Some(IntOp::Add),
            BinaryOp::Sub => Some(IntOp::Sub),
            BinaryOp::Mul => Some(IntOp::Mul),
            _ => None,
        };
        match narrow.filter(|_| ints.iter().all(|&int| graph[int].ty.rep == Rep::Int)) {
            Some(op) => {
                let ints = self.values(&ints);
                let result = self.out.checked_int(op, ints[0], ints[1], wide);
                let tagged = self.out.boxed(result, Type::INT);
                self.out.jump(done, &[tagged]);
            }
            None => self.out.jump(wide, &[]),
        }
        self.out.switch_to(wide);
        // What is boxed on this path alone is of no use after it.
        let boxes = self.boxes.clone();
        let args = [self.out.word(op as u64), self.value(operands[0]), self.value(operands[1])];
        self.boxes = boxes;
        let tagged = self.out.call_helper(Helper::Exact, &args, self.buffer);
        self.out.jump(done, &[tagged]);
        self.out.switch_to(done);
        self.out.builder.append_block_param(done, I64)
    }

    /// An instruction that gives no value.
    fn statement(&mut self, inst: &Inst, args: &[Value], exit: impl Fn() -> clif::Block) {
        let (graph, out) = (self.graph, &mut self.out);
        match inst.op {
            Op::Store(access) => out.write(access, &args[..args.len() - 1], args[args.len() - 1]),
            Op::WriteBarrier => {
                let ty = graph[graph.unboxed(inst.args[1])].ty;
                out.write_barrier(args[0], args[1], ty, inst.exit.map(|_| exit()))
            }
            Op::GrowList => out.grow_list(args[0], args[1], exit()),
            Op::Poll => out.poll(exit()),
            Op::CountDown(address) => {
                let left = out.count_down(address);
                let has_run_out = out.compare_to(IntCC::SignedLessThan, left, 0);
                out.leave_if(has_run_out, exit());
            }
            op => unreachable!("{op:?} is not in a block, or gives a value"),
        }
    }

    fn unbox(&mut self, id: Id, tagged: Value, kinds: Kinds, exit: Option<clif::Block>) -> Value {
        let inst = &self.graph[id];
        let possible = self.graph.kinds(inst.args[0]);
        let kinds = if possible.intersects(kinds) { kinds & possible } else { kinds };
        self.boxes.insert(id, tagged);
        if let (Rep::Unsigned, Some(exit)) = (inst.ty.rep, exit) {
            return self.out.unbox_unsigned(tagged, exit);
        } else if kinds == Kinds::I64 {
            return self.out.unbox_any_int(tagged, exit);
        }
        exit.into_iter().for_each(|exit| self.out.require_kinds(tagged, kinds, exit));
        self.out.unboxed(tagged, inst.ty.rep, kinds)
    }

    fn call(&mut self, callee: Callee, args: &[Value], failure: Option<clif::Block>) -> Value {
        let result = match callee {
            Callee::Typed => unreachable!("its result need not be a word"),
            Callee::Script => self.out.call_script(args[0], &args[1..]),
            Callee::Helper(Helper::Adapt, _) => self.out.call_rarely(Helper::Adapt, args),
            Callee::Helper(helper, _) => self.out.call_helper(helper, args, self.buffer),
        };
        self.out.unless_thrown(result, failure)
    }
}
