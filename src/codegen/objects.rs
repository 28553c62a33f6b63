//! Memory: loads and stores, inline allocation, and the write barrier.

use super::emit::Emitter;
use crate::ir::helpers::Helper;
use crate::ir::{Access, Allocation, Format, Memory, Rep, Type};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{self as clif, Block, InstBuilder, MemFlagsData, Value};
use steelhead_runtime::{
    BumpRun, Form, Forms, Header, Kinds, List, ObjectKind, SizedRun, Tag, Value as Boxed,
};

/// A vector of a list's items starts anywhere among them.
fn flags_for(ty: clif::Type) -> MemFlagsData {
    if ty.is_vector() { MemFlagsData::new().with_notrap() } else { MemFlagsData::trusted() }
}

impl Emitter<'_> {
    /// From a base, or a base and an index.
    fn effective_address(&mut self, access: Access, address: &[Value]) -> Value {
        let &[base, index] = address else { return address[0] };
        self.advance(base, index, access.format.bytes())
    }

    pub fn advance(&mut self, base: Value, index: Value, item_bytes: usize) -> Value {
        let distance = match item_bytes {
            1 => index,
            _ => self.ins().ishl_imm_u(index, i64::from(item_bytes.ilog2())),
        };
        self.ins().iadd(base, distance)
    }

    pub fn read(&mut self, access: Access, address: &[Value]) -> Value {
        self.read_as(I64, access, address)
    }

    pub fn read_as(&mut self, ty: clif::Type, access: Access, address: &[Value]) -> Value {
        let (address, flags) = (self.effective_address(access, address), flags_for(ty));
        match access.format {
            _ if ty != I64 => self.ins().load(ty, flags, address, access.offset),
            Format::U8 => self.ins().uload8(I64, flags, address, access.offset),
            Format::U32 => self.ins().uload32(flags, address, access.offset),
            Format::I32 => self.ins().sload32(flags, address, access.offset),
            Format::Word | Format::Unrotated => self.ins().load(I64, flags, address, access.offset),
        }
    }

    /// The value is in its format already.
    pub fn write(&mut self, access: Access, address: &[Value], value: Value) {
        let ty = self.builder.func.dfg.value_type(value);
        let (address, flags) = (self.effective_address(access, address), flags_for(ty));
        match access.format {
            Format::U8 if ty == I64 => self.ins().istore8(flags, value, address, access.offset),
            Format::U32 | Format::I32 if ty == I64 => {
                self.ins().istore32(flags, value, address, access.offset)
            }
            _ => self.ins().store(flags, value, address, access.offset),
        };
    }

    /// A list without items passes too, since nothing will be read from it.
    pub fn require_form(&mut self, list: Value, forms: Forms, otherwise: Block) {
        let (next, other_form) = (self.block(), self.cold_block());
        let found = self.load(I8, list, Header::FORM);
        let matches = match forms.bits() {
            only if only.is_power_of_two() => self.compare_to(IntCC::Equal, found, only.into()),
            several => self.ins().band_imm_u(found, i64::from(several)),
        };
        self.branch(matches, next, other_form);
        self.switch_to(other_form);
        let length = self.load(I64, list, List::LEN);
        self.leave_if(length, otherwise);
        self.jump(next, &[]);
        self.switch_to(next);
    }

    /// Cuts a cell from its run, or goes to `run_is_empty`.
    pub fn bump(&mut self, bytes: usize, run_is_empty: Block) -> Value {
        let run = self.target.layout.run(bytes);
        let (address, cell_bytes) = (self.address(run.address), self.address(run.cell_bytes));
        self.bump_run(address, cell_bytes, run_is_empty)
    }

    fn bump_run(&mut self, address: Value, cell_bytes: Value, run_is_empty: Block) -> Value {
        let cell = self.load(I64, address, BumpRun::CURSOR);
        let end = self.load(I64, address, BumpRun::END);
        let is_empty = self.ins().icmp(IntCC::Equal, cell, end);
        self.leave_if(is_empty, run_is_empty);
        let next = self.ins().iadd(cell, cell_bytes);
        self.store(next, address, BumpRun::CURSOR);
        cell
    }

    pub fn allocate(&mut self, allocation: &Allocation, contents: &[Value], stop: Block) -> Value {
        let refill = |out: &mut Self| {
            let bytes = out.address(allocation.bytes);
            out.allocate_rarely(bytes, stop)
        };
        let object =
            self.usually(|out, run_is_empty| out.bump(allocation.bytes, run_is_empty), refill);
        let form = allocation.form.map_or(0, |form| form as u8);
        let header = self.word(Header::bits(allocation.kind, form, allocation.word));
        self.store(header, object, 0);
        if allocation.kind == ObjectKind::List {
            let (length, items) =
                (self.address(contents.len()), self.add_constant(object, List::FIXED_BYTES as i64));
            self.store(length, object, List::LEN);
            self.store(items, object, List::ITEMS);
        }
        for (index, &content) in contents.iter().enumerate() {
            self.write(allocation.content(index), &[object], content);
        }
        object
    }

    fn allocate_rarely(&mut self, bytes: Value, stop: Block) -> Value {
        let cell = self.call_rarely(Helper::AllocateCell, &[bytes]);
        self.leave_unless(cell, stop);
        cell
    }

    /// The item is in its format already, and `count` is from 1 to `List::MOST_INLINE_ITEMS`.
    pub fn repeat(&mut self, form: Form, item: Value, count: Value, stop: Block) -> Value {
        let inline = |out: &mut Self, run_is_empty| {
            let first = out.address(
                out.target.layout.run_table + List::FIXED_BYTES / 8 * size_of::<SizedRun>(),
            );
            let run = out.advance(first, count, size_of::<SizedRun>());
            let address = out.load(I64, run, SizedRun::ADDRESS);
            let cell_bytes = out.load(I64, run, SizedRun::CELL_BYTES);
            out.bump_run(address, cell_bytes, run_is_empty)
        };
        let list = self.usually(inline, |out| {
            let fixed = out.address(List::FIXED_BYTES);
            let bytes = out.advance(fixed, count, size_of::<Boxed>());
            out.allocate_rarely(bytes, stop)
        });
        let header = self.word(Header::bits(ObjectKind::List, form as u8, 0));
        self.store(header, list, 0);
        self.write(Access::u32(Memory::ListHeader, Header::WORD), &[list], count);
        let items = self.add_constant(list, List::FIXED_BYTES as i64);
        self.store(count, list, List::LEN);
        self.store(items, list, List::ITEMS);

        let (round, done) = (self.block(), self.block());
        self.jump(round, &[count]);
        self.switch_to(round);
        let remaining = self.builder.append_block_param(round, I64);
        let index = self.add_constant(remaining, -1);
        self.write(Access::item(form), &[items, index], item);
        self.ins().brif(index, round, &[index.into()], done, &[]);
        self.switch_to(done);
        list
    }

    pub fn grow_list(&mut self, list: Value, length: Value, stop: Block) {
        let (done, full) = (self.block(), self.cold_block());
        let (capacity, length) =
            (self.load(I32, list, Header::WORD), self.ins().ireduce(I32, length));
        let is_full = self.ins().icmp(IntCC::Equal, length, capacity);
        self.branch(is_full, full, done);
        self.switch_to(full);
        let outcome = self.call_rarely(Helper::GrowList, &[list]);
        let failed = self.is_exactly(outcome, Boxed::THROWN);
        self.branch(failed, stop, done);
        self.switch_to(done);
    }

    /// `tagged` is what was stored, and `ty` its type before it was boxed.
    pub fn write_barrier(
        &mut self,
        container: Value,
        tagged: Value,
        ty: Type,
        failure: Option<Block>,
    ) {
        let (done, remember) = (self.block(), self.cold_block());
        if ty.rep == Rep::Int {
            let (is_inline, wide) = (self.has_tag(tagged, Tag::Int), self.cold_block());
            self.branch(is_inline, done, wide);
            self.switch_to(wide);
        } else if ty.kinds.intersects(Kinds::IMMEDIATE) {
            let rank = self.add_constant(tagged, -(Tag::Instance as i64));
            let (rank, last) = (self.tag(rank), Tag::OtherObject as u64 - Tag::Instance as u64);
            let is_object = self.compare_to(IntCC::UnsignedLessThanOrEqual, rank, last);
            self.leave_unless(is_object, done);
        }
        let container_is_old = self.load(I8, container, Header::MARK);
        self.leave_unless(container_is_old, done);
        let stored = self.object_address(tagged);
        let stored_is_old = self.load(I8, stored, Header::MARK);
        self.branch(stored_is_old, done, remember);
        self.switch_to(remember);
        match failure {
            Some(failure) => {
                let may_carry_on = self.call_rarely(Helper::RememberOrStop, &[container, stored]);
                self.branch(may_carry_on, done, failure);
            }
            None => {
                self.call_rarely(Helper::Remember, &[container, stored]);
                self.jump(done, &[]);
            }
        }
        self.switch_to(done);
    }
}
