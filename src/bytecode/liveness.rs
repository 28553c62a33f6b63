//! Which registers may still be read, at each instruction of a function or of one loop.
//!
//! The compiler keeps only live registers in its SSA form and its exits. Only the registers that
//! the region itself mentions are tracked, so a small loop in a huge script stays cheap.

use super::{Function, Op, Reg};
use std::ops::Range;

pub struct Liveness {
    region: Range<u32>,
    /// Sorted. A register's position here is its bit.
    registers: Vec<Reg>,
    words: usize,
    /// A set for each instruction, of the registers live before it, and a last one for outside.
    sets: Vec<u64>,
}

impl Liveness {
    pub fn of_function(function: &Function) -> Liveness {
        Liveness::new(function, 0..function.code.len() as u32, |_| false)
    }

    /// `read_between` gives the first and last instruction that read a register.
    pub fn of_loop(
        function: &Function,
        region: super::Loop,
        read_between: &[(u32, u32)],
    ) -> Liveness {
        Liveness::new(function, region.instructions(), |reg| {
            let (first, last) = read_between[reg.index()];
            reg < region.first_own && (first < region.header || last > region.back_edge)
        })
    }

    /// For [`Liveness::of_loop`].
    pub fn read_between(function: &Function) -> Vec<(u32, u32)> {
        let mut ranges = vec![(u32::MAX, 0); function.info.frame_size as usize];
        for (index, instr) in (0..).zip(&function.code) {
            instr.op.reads(|reg| ranges[reg.index()] = (ranges[reg.index()].0.min(index), index));
        }
        ranges
    }

    fn new(
        function: &Function,
        region: Range<u32>,
        read_outside: impl Fn(Reg) -> bool,
    ) -> Liveness {
        let mut registers = Vec::new();
        for index in region.clone() {
            function.instr(index).op.reads(|reg| registers.push(reg));
            function.instr(index).op.writes(|reg| registers.push(reg));
        }
        registers.sort_unstable();
        registers.dedup();
        let words = registers.len().div_ceil(64);
        let mut this =
            Liveness { sets: vec![0; (region.len() + 1) * words], region, registers, words };
        let outside = this.start_of(u32::MAX);
        for (bit, _) in this.registers.iter().enumerate().filter(|(_, reg)| read_outside(**reg)) {
            this.sets[outside + bit / 64] |= 1 << (bit % 64);
        }
        while this.propagate(function) {}
        this
    }

    /// One backward pass; says whether anything changed.
    fn propagate(&mut self, function: &Function) -> bool {
        let mut changed = false;
        let mut live = vec![0; self.words];
        for index in self.region.clone().rev() {
            let op = &function.instr(index).op;
            live.fill(0);
            if op.falls_through() {
                self.add_set(&mut live, index + 1);
            }
            let leaves_loop = matches!(op, Op::IterateNext { .. });
            op.jump()
                .filter(|_| !leaves_loop)
                .into_iter()
                .for_each(|to| self.add_set(&mut live, to.target(index)));
            op.writes(|reg| self.set_bit(&mut live, reg, false));
            op.jump()
                .filter(|_| leaves_loop)
                .into_iter()
                .for_each(|to| self.add_set(&mut live, to.target(index)));
            if let Some(handler) = function.handler(index) {
                let was_live =
                    self.bit(handler.dst).is_some_and(|bit| live[bit / 64] >> (bit % 64) & 1 != 0);
                self.add_set(&mut live, handler.target);
                self.set_bit(&mut live, handler.dst, was_live);
            }
            op.reads(|reg| self.set_bit(&mut live, reg, true));
            let start = self.start_of(index);
            changed |= self.sets[start..start + self.words] != live[..];
            self.sets[start..start + self.words].copy_from_slice(&live);
        }
        // Code outside a loop may enter it again.
        self.add_set(&mut live, u32::MAX);
        let outside = self.start_of(u32::MAX);
        self.sets[outside..].copy_from_slice(&live);
        changed
    }

    fn start_of(&self, index: u32) -> usize {
        let position = if self.region.contains(&index) {
            (index - self.region.start) as usize
        } else {
            self.region.len()
        };
        position * self.words
    }

    fn bit(&self, reg: Reg) -> Option<usize> {
        self.registers.binary_search(&reg).ok()
    }

    fn set_bit(&self, set: &mut [u64], reg: Reg, live: bool) {
        if let Some(bit) = self.bit(reg) {
            set[bit / 64] = set[bit / 64] & !(1 << (bit % 64)) | u64::from(live) << (bit % 64);
        }
    }

    fn add_set(&self, set: &mut [u64], index: u32) {
        set.iter_mut()
            .zip(&self.sets[self.start_of(index)..])
            .for_each(|(word, more)| *word |= more);
    }

    /// The number of live registers, summed over the instructions.
    pub fn total(&self) -> usize {
        self.sets.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The tracked registers that are live before an instruction, which may be outside the region.
    pub fn live_at(&self, index: u32) -> impl Iterator<Item = Reg> {
        let words = self.sets[self.start_of(index)..][..self.words].iter().enumerate();
        words.flat_map(move |(position, &word)| {
            std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
                .take_while(|&rest| rest != 0)
                .map(move |rest| self.registers[position * 64 + rest.trailing_zeros() as usize])
        })
    }
}
