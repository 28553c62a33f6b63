//! Calls of script functions and of helpers, and the checks that a script may carry on.

use super::emit::Emitter;
use crate::ir::helpers::Helper;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    Block, InstBuilder, StackSlot, StackSlotData, StackSlotKind, Type, Value,
};
use steelhead_runtime::{FunctionInfo, Runtime, Value as Boxed};

impl Emitter<'_> {
    /// `args` are the closure and then the arguments.
    pub fn call_script(&mut self, info: Value, args: &[Value]) -> Value {
        let (in_registers, extra) =
            args.split_at(args.len().min(1 + FunctionInfo::REGISTER_ARGUMENTS));
        for (index, &arg) in extra.iter().enumerate() {
            let base = self.address(self.target.layout.extra_arguments);
            self.store(arg, base, index * size_of::<Boxed>());
        }
        let entry = self.load(I64, info, FunctionInfo::ENTRY);
        self.call(entry, I64, in_registers)
    }

    /// `entry_point` is where the address of the code is kept.
    pub fn call_typed(&mut self, entry_point: Value, args: &[Value], result: Type) -> Value {
        let entry = self.load(I64, entry_point, 0);
        self.call(entry, result, args)
    }

    pub fn call_helper(&mut self, helper: Helper, args: &[Value], buffer: StackSlot) -> Value {
        let mut passed = vec![self.address(self.target.layout.runtime)];
        passed.extend(self.helper_arguments(helper, args, buffer));
        let helper = self.address(helper.address());
        self.call(helper, I64, &passed)
    }

    /// The same through the stub that preserves every register.
    pub fn call_helper_rarely(
        &mut self,
        helper: Helper,
        args: &[Value],
        buffer: StackSlot,
    ) -> Value {
        let passed = self.helper_arguments(helper, args, buffer);
        self.call_rarely(helper, &passed)
    }

    fn helper_arguments(
        &mut self,
        helper: Helper,
        args: &[Value],
        buffer: StackSlot,
    ) -> Vec<Value> {
        let Some(count) = helper.fixed_arguments() else { return args.to_vec() };
        let (fixed, values) = args.split_at(count);
        self.fill(buffer, values);
        [fixed, &[self.ins().stack_addr(I64, buffer, 0), self.address(values.len())]].concat()
    }

    pub fn unless_thrown(&mut self, result: Value, failure: Option<Block>) -> Value {
        if let Some(failure) = failure {
            let failed = self.is_exactly(result, Boxed::THROWN);
            self.leave_if(failed, failure);
        }
        result
    }

    /// Room in the frame that grows to hold the most that it is filled with.
    pub fn buffer(&mut self) -> StackSlot {
        self.builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 3))
    }

    pub fn fill(&mut self, buffer: StackSlot, values: &[Value]) {
        let size = &mut self.builder.func.sized_stack_slots[buffer].size;
        *size = (*size).max((values.len().max(1) * size_of::<u64>()) as u32);
        for (offset, &value) in (0..).step_by(size_of::<u64>()).zip(values) {
            self.ins().stack_store(I64, value, buffer, offset);
        }
    }

    /// One comparison notices both a deep stack and a request to stop. Gives what it has compared.
    pub fn require_shallow_stack(&mut self, body: Block, otherwise: Block) -> (Value, Value) {
        let mark = self.load_from(self.target.layout.stack_mark);
        let stack_pointer = self.ins().get_stack_pointer(I64);
        let is_shallow = self.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, stack_pointer, mark);
        self.branch(is_shallow, body, otherwise);
        (stack_pointer, mark)
    }

    /// Goes to `body` if the function may run, and else to `refusal`. On a deep stack a small frame
    /// may still go on to the limit.
    pub fn check_stack(&mut self, body: Block, refusal: Block) {
        let below_mark = self.cold_block();
        let (stack_pointer, mark) = self.require_shallow_stack(body, below_mark);

        self.switch_to(below_mark);
        let frame_pointer = self.ins().get_frame_pointer(I64);
        let frame_bytes = self.ins().isub(frame_pointer, stack_pointer);
        let (small, limit) = (Runtime::SMALL_FRAME_BYTES, self.target.layout.stack_limit);
        let is_small = self.compare_to(IntCC::UnsignedLessThanOrEqual, frame_bytes, small as u64);
        let has_room = self.compare_to(IntCC::UnsignedGreaterThan, stack_pointer, limit as u64);
        let may_carry_on = self.compare_to(IntCC::SignedGreaterThanOrEqual, mark, 0);
        let fits = self.ins().band(is_small, has_room);
        let may_run = self.ins().band(fits, may_carry_on);
        // Without a cold block of its own, this edge would be laid out in the usual path.
        let carrying_on = self.cold_block();
        self.branch(may_run, carrying_on, refusal);
        self.switch_to(carrying_on);
        self.jump(body, &[]);
    }

    /// Notices only a request to stop, which unlike a full stack cannot be caught.
    pub fn poll(&mut self, failure: Block) {
        let mark = self.load_from(self.target.layout.stack_mark);
        let may_carry_on = self.compare_to(IntCC::SignedGreaterThanOrEqual, mark, 0);
        let (next, stopping) = (self.block(), self.cold_block());
        self.branch(may_carry_on, next, stopping);
        self.switch_to(stopping);
        self.call_rarely(Helper::Stop, &[]);
        self.jump(failure, &[]);
        self.switch_to(next);
    }

    /// Takes one from the `i64` at an address, and gives what is left.
    pub fn count_down(&mut self, address: usize) -> Value {
        let (count, address) = (self.load_from(address), self.address(address));
        let left = self.add_constant(count, -1);
        self.store(left, address, 0);
        left
    }
}
