//! Cranelift's builder, with the shorthands that the other files are written in.

use super::{RuntimeLayout, Stubs};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, Function, InstBuilder, InstructionData, MemFlagsData, Signature,
    Type, Value,
};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder, FunctionBuilderContext};

#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub isa: &'a dyn TargetIsa,
    pub layout: &'a RuntimeLayout,
    pub stubs: Stubs,
}

pub(super) struct Emitter<'a> {
    pub builder: FunctionBuilder<'a>,
    pub target: Target<'a>,
    /// In the order of the source, from one. A block within one instruction has zero.
    pub positions: SecondaryMap<Block, usize>,
}

pub(super) fn signature(
    convention: CallConv,
    ty: Type,
    params: usize,
    returns: usize,
) -> Signature {
    let (params, returns) = (vec![AbiParam::new(ty); params], vec![AbiParam::new(ty); returns]);
    Signature { params, returns, call_conv: convention }
}

pub(super) fn mixed_signature(
    convention: CallConv,
    params: impl Iterator<Item = Type>,
    result: Type,
) -> Signature {
    let (params, returns) = (params.map(AbiParam::new).collect(), vec![AbiParam::new(result)]);
    Signature { params, returns, call_conv: convention }
}

impl<'a> Emitter<'a> {
    /// Starts in the entry block, and gives the function's parameters too.
    pub fn new(
        target: Target<'a>,
        signature: Signature,
        function: &'a mut Function,
        context: &'a mut FunctionBuilderContext,
    ) -> (Emitter<'a>, Vec<Value>) {
        function.signature = signature;
        let mut builder = FunctionBuilder::new(function, context);
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        let params = builder.block_params(entry).to_vec();
        (Emitter { builder, target, positions: SecondaryMap::new() }, params)
    }

    pub fn finish(mut self) {
        self.builder.seal_all_blocks();
        self.builder.finalize(self.target.isa.frontend_config());
    }

    pub fn ins(&mut self) -> FuncInstBuilder<'_, 'a> {
        self.builder.ins()
    }

    pub fn word(&mut self, bits: u64) -> Value {
        self.ins().iconst(I64, bits as i64)
    }

    pub fn address(&mut self, address: usize) -> Value {
        self.word(address as u64)
    }

    pub fn compare_to(&mut self, condition: IntCC, value: Value, bits: u64) -> Value {
        let ty = self.builder.func.dfg.value_type(value);
        let other = self.ins().iconst(ty, bits as i64);
        self.ins().icmp(condition, value, other)
    }

    pub fn add_constant(&mut self, value: Value, addend: i64) -> Value {
        if addend == 0 { value } else { self.ins().iadd_imm_s(value, addend) }
    }

    pub fn load(&mut self, ty: Type, base: Value, offset: usize) -> Value {
        self.ins().load(ty, MemFlagsData::trusted(), base, offset as i32)
    }

    pub fn load_from(&mut self, address: usize) -> Value {
        let address = self.address(address);
        self.load(I64, address, 0)
    }

    pub fn store(&mut self, value: Value, base: Value, offset: usize) {
        self.ins().store(MemFlagsData::trusted(), value, base, offset as i32);
    }

    /// A block as cold as the current one: Cranelift does not pass coldness on by itself.
    pub fn block(&mut self) -> Block {
        let current = self.builder.current_block();
        match current.is_some_and(|current| self.builder.func.layout.is_cold(current)) {
            true => self.cold_block(),
            false => self.builder.create_block(),
        }
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    pub fn switch_to(&mut self, block: Block) {
        self.builder.switch_to_block(block);
    }

    pub fn jump(&mut self, target: Block, args: &[Value]) {
        let args: Vec<BlockArg> = args.iter().map(|&arg| arg.into()).collect();
        self.ins().jump(target, &args);
    }

    /// Cranelift puts a branch's second target first, so that should be the one that is first in the
    /// source: a loop's body then follows its test.
    pub fn branch(&mut self, condition: Value, yes: Block, no: Block) {
        let is_backwards = self.positions[yes] < self.positions[no];
        match is_backwards.then(|| self.opposite(condition)).flatten() {
            Some(opposite) => self.ins().brif(opposite, no, &[], yes, &[]),
            None => self.ins().brif(condition, yes, &[], no, &[]),
        };
    }

    fn opposite(&mut self, condition: Value) -> Option<Value> {
        let values = &self.builder.func.dfg;
        match values.insts[values.value_def(condition).inst()?] {
            InstructionData::IntCompare { cond, args: [left, right], .. } => {
                Some(self.ins().icmp(cond.complement(), left, right))
            }
            InstructionData::FloatCompare { cond, args: [left, right], .. } => {
                Some(self.ins().fcmp(cond.complement(), left, right))
            }
            _ => None,
        }
    }

    /// Goes to `target` if the condition holds, and otherwise carries on.
    pub fn leave_if(&mut self, condition: Value, target: Block) {
        let next = self.block();
        self.branch(condition, target, next);
        self.switch_to(next);
    }

    pub fn leave_unless(&mut self, condition: Value, target: Block) {
        let next = self.block();
        self.branch(condition, next, target);
        self.switch_to(next);
    }

    /// The result of `usual`, or of `rare` if `usual` goes to the block that it is given.
    pub fn usually(
        &mut self,
        usual: impl FnOnce(&mut Self, Block) -> Value,
        rare: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let (done, otherwise) = (self.block(), self.cold_block());
        let result = usual(self, otherwise);
        self.jump(done, &[result]);
        self.switch_to(otherwise);
        let other = rare(self);
        self.jump(done, &[other]);
        self.switch_to(done);
        let ty = self.builder.func.dfg.value_type(result);
        self.builder.append_block_param(done, ty)
    }

    /// The word that `cases` gives, or that it passes to the block that it is given.
    pub fn first_of(&mut self, cases: impl FnOnce(&mut Self, Block) -> Value) -> Value {
        let done = self.block();
        let result = self.builder.append_block_param(done, I64);
        let last = cases(self, done);
        self.jump(done, &[last]);
        self.switch_to(done);
        result
    }

    /// Where the condition holds, passes what `case` gives to `done`. Otherwise carries on.
    pub fn case(&mut self, condition: Value, done: Block, case: impl FnOnce(&mut Self) -> Value) {
        let other = self.block();
        self.leave_unless(condition, other);
        let result = case(self);
        self.jump(done, &[result]);
        self.switch_to(other);
    }

    /// A loop over the offsets of the words in `bytes`, which goes round at least once. `round`
    /// gets the offset and what the last round gave, or `start`.
    pub fn for_each_word<const N: usize>(
        &mut self,
        bytes: Value,
        start: [Value; N],
        round: impl FnOnce(&mut Self, Value, [Value; N]) -> [Value; N],
    ) -> [Value; N] {
        let (header, done, zero) = (self.block(), self.block(), self.word(0));
        let offset = self.builder.append_block_param(header, I64);
        let carried = start.map(|_| self.builder.append_block_param(header, I64));
        self.jump(header, &[&[zero], &start[..]].concat());
        self.switch_to(header);
        let results = round(self, offset, carried);
        let next = self.add_constant(offset, size_of::<u64>() as i64);
        let has_more = self.ins().icmp(IntCC::UnsignedLessThan, next, bytes);
        let args: Vec<BlockArg> = [next].iter().chain(&results).map(|&arg| arg.into()).collect();
        self.ins().brif(has_more, header, &args, done, &[]);
        self.switch_to(done);
        results
    }

    /// The word at a constant and a variable offset within an object.
    pub fn word_at(&mut self, object: Value, first: usize, offset: Value) -> Value {
        let address = self.ins().iadd(object, offset);
        self.load(I64, address, first)
    }

    /// Goes to `otherwise` unless the two are equal.
    pub fn require_equal(&mut self, left: Value, right: Value, otherwise: Block) {
        let differ = self.ins().icmp(IntCC::NotEqual, left, right);
        self.leave_if(differ, otherwise);
    }

    /// Calls a C function whose result has the type `ty`.
    pub fn call(&mut self, function: Value, ty: Type, args: &[Value]) -> Value {
        let params = args.iter().map(|&arg| self.builder.func.dfg.value_type(arg));
        let signature = mixed_signature(self.target.isa.default_call_conv(), params, ty);
        let signature = self.builder.import_signature(signature);
        let call = self.ins().call_indirect(signature, function, args);
        self.builder.inst_results(call)[0]
    }
}
