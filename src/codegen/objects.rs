//! Memory: loads and stores, inline allocation, and the write barrier.

use super::emit::Emitter;
use crate::ir::helpers::Helper;
use crate::ir::{Access, Allocation, Rep, Type, Width};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use steelhead_runtime::{BumpRun, Header, Kinds, List, ObjectKind, Tag, Value as Boxed};

impl Emitter<'_> {
    /// From a base, or a base and an index.
    fn effective_address(&mut self, access: Access, address: &[Value]) -> Value {
        let &[base, index] = address else { return address[0] };
        let distance = match access.width {
            Width::Byte => index,
            width => self.ins().ishl_imm_u(index, i64::from((width as u32).ilog2())),
        };
        self.ins().iadd(base, distance)
    }

    pub fn read(&mut self, access: Access, address: &[Value]) -> Value {
        let (address, offset) = (self.effective_address(access, address), access.offset as i32);
        match access.width {
            Width::Byte => self.ins().uload8(I64, MemFlagsData::trusted(), address, offset),
            Width::Half => self.ins().uload32(MemFlagsData::trusted(), address, offset),
            Width::Word => self.ins().load(I64, MemFlagsData::trusted(), address, offset),
        }
    }

    pub fn write(&mut self, access: Access, address: &[Value], value: Value) {
        let (address, offset) = (self.effective_address(access, address), access.offset as i32);
        match access.width {
            Width::Byte => self.ins().istore8(MemFlagsData::trusted(), value, address, offset),
            Width::Half => self.ins().istore32(MemFlagsData::trusted(), value, address, offset),
            Width::Word => self.ins().store(MemFlagsData::trusted(), value, address, offset),
        };
    }

    /// Cuts a cell from its run, or goes to `run_is_empty`.
    pub fn bump(&mut self, bytes: usize, run_is_empty: Block) -> Value {
        let run = self.target.layout.run(bytes);
        let address = self.address(run.address);
        let cell = self.load(I64, address, BumpRun::CURSOR);
        let end = self.load(I64, address, BumpRun::END);
        let is_empty = self.ins().icmp(IntCC::Equal, cell, end);
        self.leave_if(is_empty, run_is_empty);
        let next = self.add_constant(cell, run.cell_bytes as i64);
        self.store(next, address, BumpRun::CURSOR);
        cell
    }

    pub fn allocate(&mut self, allocation: &Allocation, contents: &[Value], stop: Block) -> Value {
        let refill = |out: &mut Self| {
            let bytes = out.address(allocation.bytes);
            let cell = out.call_rarely(Helper::AllocateCell, &[bytes]);
            out.leave_unless(cell, stop);
            cell
        };
        let object =
            self.usually(|out, run_is_empty| out.bump(allocation.bytes, run_is_empty), refill);
        let header = self.word(Header::bits(allocation.kind, allocation.word));
        self.store(header, object, 0);
        if allocation.kind == ObjectKind::List {
            let (length, items) =
                (self.address(contents.len()), self.add_constant(object, List::FIXED_BYTES as i64));
            self.store(length, object, List::LEN);
            self.store(items, object, List::ITEMS);
        }
        for (index, &content) in contents.iter().enumerate() {
            self.store(content, object, allocation.first_offset + index * size_of::<Boxed>());
        }
        object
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
        self.call_rarely(Helper::Remember, &[container, stored]);
        if let Some(failure) = failure {
            self.poll(failure);
        }
        self.jump(done, &[]);
        self.switch_to(done);
    }
}
