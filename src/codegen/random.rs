//! Random numbers: the machine's side of `runtime/src/ops/random.rs`, on the same state.

use super::emit::Emitter;
use crate::ir::helpers::Helper;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

impl Emitter<'_> {
    pub fn draw(&mut self) -> Value {
        let (state, offsets) = (self.address(self.target.layout.random_state), [0, 8, 16, 24]);
        let [a, b, c, d] = offsets.map(|offset| self.load(I64, state, offset));
        let (ac, bd) = (self.ins().bxor(a, c), self.ins().bxor(b, d));
        let shifted = self.ins().ishl_imm_u(b, 17);
        let next = [
            self.ins().bxor(a, bd),
            self.ins().bxor(b, ac),
            self.ins().bxor(ac, shifted),
            self.ins().rotl_imm_u(bd, 45),
        ];
        for (word, offset) in next.into_iter().zip(offsets) {
            self.store(word, state, offset);
        }
        let times_five = self.plus_shifted(b, 2);
        let rotated = self.ins().rotl_imm_u(times_five, 7);
        self.plus_shifted(rotated, 3)
    }

    /// Only a product whose low half is below the limit may have to be drawn again.
    pub fn draw_below(&mut self, limit: Value) -> Value {
        let drawn = self.draw();
        let unbiased = |out: &mut Self, may_be_biased| {
            let low = out.ins().imul(drawn, limit);
            let is_low = out.ins().icmp(IntCC::UnsignedLessThan, low, limit);
            out.leave_if(is_low, may_be_biased);
            out.ins().umulhi(drawn, limit)
        };
        self.usually(unbiased, |out| out.call_rarely(Helper::ScaleDraw, &[drawn, limit]))
    }

    fn plus_shifted(&mut self, word: Value, bits: i64) -> Value {
        let shifted = self.ins().ishl_imm_u(word, bits);
        self.ins().iadd(word, shifted)
    }
}
