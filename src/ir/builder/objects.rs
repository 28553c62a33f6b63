//! Instances: making them, and reading and writing their fields.
//!
//! While only registers hold a new instance, a store to it is not emitted. The instance is made
//! anew with the field in place, and the earlier version is left for the dead-code pass. So an
//! inlined initializer becomes one allocation, which may then turn out not to be needed at all.

use super::*;
use crate::bytecode::{PropertySite, ShapeCase};
use crate::ir::helpers::Helper;
use steelhead_runtime::{
    BinaryOp, BoundMethod, Class, FieldLayout, FieldSlot, Header, Instance, Member, MemberCache,
    Module, ObjectKind, Shape, Symbol,
};

const SHAPE: Access = Access::u32(Memory::Shape, Header::WORD);

fn format_of(slot: FieldSlot) -> Format {
    if matches!(slot, FieldSlot::UnrotatedInline(_)) { Format::Unrotated } else { Format::Word }
}

/// Of a field that is inside its instance, among that one's contents.
fn position_of(slot: FieldSlot) -> Option<usize> {
    let (FieldSlot::Inline(offset) | FieldSlot::UnrotatedInline(offset)) = slot else {
        return None;
    };
    Some((offset as usize - Instance::FIXED_BYTES) / size_of::<Value>())
}

impl Builder<'_> {
    pub(super) fn new_instance(&mut self, shape: Shape, values: &[Id]) -> Id {
        let fields =
            shape.fields(self.rt).into_iter().map(|(name, slot)| (name, format_of(slot))).collect();
        let (bytes, first_offset) = (shape.instance_bytes(self.rt), Instance::FIXED_BYTES);
        let allocation = Allocation {
            kind: ObjectKind::Instance,
            bytes,
            form: None,
            word: shape.id(),
            shape: Some(shape),
            fields,
            first_offset,
        };
        let instance = self.allocate(allocation, values);
        self.private_objects.insert(instance);
        instance
    }

    /// The exact shape of an instance that nothing else can have changed.
    pub(super) fn private_shape(&self, value: Id) -> Option<Shape> {
        let Op::Allocate(allocation) = self.graph[value].op else { return None };
        self.graph.allocations[allocation as usize]
            .shape
            .filter(|_| self.private_objects.contains(&value))
    }

    /// A shape that the instance has had, and so whose fields it has.
    pub(super) fn past_shape(&self, value: Id) -> Option<Shape> {
        match self.graph[value].op {
            Op::Allocate(allocation) => self.graph.allocations[allocation as usize].shape,
            Op::CheckShape { shape, .. } => Some(shape),
            _ => self.constant_value(value)?.cast::<Instance>().map(Instance::shape),
        }
    }

    /// Whether the site has seen only instances, and few enough shapes to tell apart inline.
    pub(super) fn has_few_shapes(&self, site: &PropertySite) -> bool {
        self.instr().feedback.kinds(Default::default()) == (Kinds::INSTANCE, Kinds::NONE)
            && !site.is_megamorphic()
    }

    /// An arm for each group of cases that `same` puts together. `case` gets the checked instance.
    pub(super) fn by_shape(
        &mut self,
        receiver: Id,
        cases: &[ShapeCase],
        exact: bool,
        same: impl Fn(&ShapeCase, &ShapeCase) -> bool,
        mut case: impl FnMut(&mut Self, Id, ShapeCase) -> Option<Id>,
    ) -> Option<Id> {
        let instance = self.object(receiver, Kinds::INSTANCE);
        let ty = self.graph[instance].ty;
        if let &[only] = cases {
            let checked = self.emit_checked(
                Op::CheckShape { shape: only.shape, exact },
                &[instance],
                ty,
                ExitReason::Shape,
            );
            self.replace(instance, checked);
            return case(self, checked, only);
        }
        let shape = self.load(SHAPE, &[instance], Type::INLINE_INT);
        let (mut arms, mut rest) = (Vec::new(), cases.to_vec());
        while let (Some(&first), true) = (rest.first(), self.path.is_some()) {
            let group: Vec<ShapeCase> = rest.extract_if(.., |other| same(&first, other)).collect();
            let mut matches = self.graph.bool(false);
            for member in &group {
                let is_member = self.compare_to(BinaryOp::Eq, shape, member.shape.id().into());
                matches = self.logic(BinaryOp::BitOr, matches, is_member);
            }
            let mut run = |this: &mut Self, mut checked: Id| {
                if group.len() == 1 {
                    checked = this.emit(
                        Op::CheckShape { shape: first.shape, exact: false },
                        &[checked],
                        ty,
                    );
                }
                this.replace(instance, checked);
                case(this, checked, first)
            };
            if rest.is_empty() {
                let checked = self.guard(instance, matches, ExitReason::Shape);
                self.last_arm(&mut arms, |this| run(this, checked));
            } else {
                self.arm(&mut arms, matches, |this| {
                    let checked = this.emit(Op::Refine, &[instance], ty);
                    run(this, checked)
                });
            }
        }
        self.join(arms)
    }

    /// The object that holds a field, and the way to the field from there.
    fn field_access(&mut self, instance: Id, name: Symbol, slot: FieldSlot) -> (Access, Id) {
        match slot {
            FieldSlot::Inline(offset) | FieldSlot::UnrotatedInline(offset) => (
                Access {
                    memory: Memory::Field(name),
                    offset: offset as i32,
                    format: format_of(slot),
                },
                instance,
            ),
            FieldSlot::Overflow(offset) => {
                let fields = self.load(
                    Access::word(Memory::Shape, Instance::OVERFLOW),
                    &[instance],
                    Type::RAW,
                );
                (Access::word(Memory::Field(name), offset as usize), fields)
            }
        }
    }

    pub(super) fn load_field(&mut self, instance: Id, name: Symbol, slot: FieldSlot) -> Id {
        if let Some(position) = self.private_shape(instance).and(position_of(slot)) {
            return self.graph[instance].args[position];
        }
        let (access, base) = self.field_access(instance, name, slot);
        self.load_value(access, &[base])
    }

    fn known_field(&self, instance: Id, name: Symbol) -> Option<FieldSlot> {
        if let Member::Field(slot) = self.past_shape(instance)?.member(self.rt, name) {
            Some(slot)
        } else {
            None
        }
    }

    /// A variable of a module that is known now.
    pub(super) fn module_variable(&mut self, receiver: Id, name: Symbol) -> Option<Id> {
        let module = self.constant_value(receiver)?.cast::<Module>()?;
        let global = module.variable(name).filter(|global| {
            global.value.get() != Value::UNSET && !global.can_be_unset_again.get()
        })?;
        Some(if global.constant.get() {
            self.constant(global.value.get())
        } else {
            self.load_global(global)
        })
    }

    pub(super) fn get_property(&mut self, receiver: Id, site: &PropertySite) -> Option<Id> {
        if let Some(slot) = self.known_field(receiver, site.name) {
            return Some(self.load_field(receiver, site.name, slot));
        } else if let Some(value) = self.module_variable(receiver, site.name) {
            return Some(value);
        }
        let cases: Vec<ShapeCase> = site.cases().collect();
        let all_fields = cases.iter().all(|case| matches!(case.member, Member::Field(_)));
        if !self.may_specialise()? || !all_fields && !self.has_few_shapes(site) || cases.is_empty()
        {
            return self.generic_value(&[receiver], Writes::Nothing);
        } else if !self.has_few_shapes(site) {
            let load =
                |this: &mut Self, access, address: [Id; 2]| Some(this.load_value(access, &address));
            return self.by_shared_cache(receiver, site, load, |this| {
                this.generic_value(&[receiver], Writes::Nothing)
            });
        }
        // A field that is added later would hide a method.
        self.by_shape(
            receiver,
            &cases,
            !all_fields,
            |a, b| a.member == b.member,
            |this, instance, case| match case.member {
                Member::Field(slot) => Some(this.load_field(instance, site.name, slot)),
                Member::Method(method) => {
                    let method = this.constant(method);
                    let parts = this.all_boxed(&[instance, method]);
                    Some(this.allocate_plain(ObjectKind::Bound, 0, BoundMethod::RECEIVER, &parts))
                }
                Member::Missing => unreachable!("only what was found is cached"),
            },
        )
    }

    /// What the site's name means on an instance, as `Member::to_value` has it.
    pub(super) fn find_in_shared_cache(&mut self, receiver: Id, site: &PropertySite) -> Option<Id> {
        let instance = self.object(receiver, Kinds::INSTANCE);
        let (shape, cache) = (
            self.load(SHAPE, &[instance], Type::INLINE_INT),
            self.address(self.rt.member_cache.address()),
        );
        let mut compute = |steps: &[(IntOp, i64)]| {
            steps.iter().fold(shape, |value, &(op, number)| {
                let number = self.graph.int(number);
                self.int_op(op, value, number)
            })
        };
        let (spread, name, last) = (
            MemberCache::SPREAD.into(),
            site.name.index().into(),
            (MemberCache::ENTRIES - 1).into(),
        );
        let word = compute(&[
            (IntOp::Mul, spread),
            (IntOp::Xor, name),
            (IntOp::And, last),
            (IntOp::Mul, 2),
        ]);
        let wanted = compute(&[
            (IntOp::Shl, u32::BITS.into()),
            (IntOp::Or, MemberCache::low_half_of_key(site.name) as i64),
        ]);
        let key = self.load(Access::word(Memory::Scratch, 0), &[cache, word], Type::INT);
        let (is_cached, mut arms) = (self.compare(BinaryOp::Eq, key, wanted), Vec::new());
        self.arm(&mut arms, is_cached, |this| {
            Some(this.load_value(Access::word(Memory::Scratch, size_of::<u64>()), &[cache, word]))
        });
        self.last_arm(&mut arms, |this| {
            this.mark_cold();
            let args = [instance, this.address(site)];
            Some(this.emit(
                Op::Call(Callee::Helper(Helper::FindMember, Writes::Nothing)),
                &args,
                Type::tagged(Kinds::ANY - Kinds::UNSET),
            ))
        });
        self.join(arms)
    }

    /// For a site with many shapes. `inline` gets the way to a field that is inside the instance.
    fn by_shared_cache(
        &mut self,
        receiver: Id,
        site: &PropertySite,
        inline: impl FnOnce(&mut Self, Access, [Id; 2]) -> Option<Id>,
        generic: impl FnOnce(&mut Self) -> Option<Id>,
    ) -> Option<Id> {
        let (instance, mut arms) = (self.object(receiver, Kinds::INSTANCE), Vec::new());
        let member = self.find_in_shared_cache(instance, site)?;
        let is_field = self.is_kind(member, Kinds::INLINE_INT);
        let mut others: Vec<Path> = self.branch(is_field, true).into_iter().collect();
        let member = self.refine(member, Kinds::INLINE_INT);
        let word = self.int(member, Kinds::INLINE_INT);
        let is_inline = self.compare_to(BinaryOp::Ge, word, 0);
        self.arm(&mut arms, is_inline, |this| {
            let access = Access::word(Memory::Field(site.name), 0);
            if this.rt.settle_field_layout(site.name, FieldLayout::Boxed) == FieldLayout::Boxed {
                return inline(this, access, [instance, word]);
            }
            let mask = this.graph.int(i64::from(Member::UNROTATED) - 1);
            let word = this.int_op(IntOp::And, word, mask);
            inline(this, Access { format: Format::Unrotated, ..access }, [instance, word])
        });
        others.extend(self.path.take());
        self.merge(others, None);
        self.last_arm(&mut arms, generic);
        self.join(arms)
    }

    pub(super) fn set_property(&mut self, receiver: Id, value: Id, site: &PropertySite) {
        if self.set_private_field(receiver, site.name, value) {
            return;
        }
        let store = |this: &mut Self, instance: Id, slot: FieldSlot| {
            let (access, base) = this.field_access(instance, site.name, slot);
            this.store_value(access, &[base], instance, value);
        };
        if let Some(slot) = self.known_field(receiver, site.name) {
            return store(self, receiver, slot);
        }
        let Some(specialise) = self.may_specialise() else { return };
        let cases: Vec<ShapeCase> = site.cases().collect();
        let nothing = self.constant(Value::NIL);
        let generic = |this: &mut Self| {
            this.generic(&[receiver, value], Writes::Anything, Kinds::NIL);
            Some(nothing)
        };
        if !specialise || cases.is_empty() {
            generic(self);
            return;
        } else if !self.has_few_shapes(site) {
            let store = |this: &mut Self, access, address: [Id; 2]| {
                this.store_value(access, &address, address[0], value);
                Some(nothing)
            };
            self.by_shared_cache(receiver, site, store, generic);
            return;
        }
        let adds = |case: &ShapeCase| case.shape != case.next_shape;
        let same =
            |a: &ShapeCase, b: &ShapeCase| a == b || a.member == b.member && !adds(a) && !adds(b);
        self.by_shape(receiver, &cases, cases.iter().any(adds), same, |this, instance, case| {
            let Member::Field(slot) = case.member else {
                unreachable!("a store's cases are fields")
            };
            store(this, instance, slot);
            if adds(&case) {
                let next = this.graph.int(case.next_shape.id().into());
                this.emit(Op::Store(SHAPE), &[instance, next], Type::NOTHING);
                let pinned = this.emit(Op::Refine, &[instance], this.graph[instance].ty);
                let grown = this.emit(
                    Op::CheckShape { shape: case.next_shape, exact: false },
                    &[pinned],
                    this.graph[instance].ty,
                );
                this.replace(instance, grown);
            }
            Some(nothing)
        });
    }

    fn set_private_field(&mut self, instance: Id, name: Symbol, value: Id) -> bool {
        let Some(shape) = self.private_shape(instance).filter(|_| value != instance) else {
            return false;
        };
        let (shape, slot) = match shape.member(self.rt, name) {
            Member::Field(slot) => (shape, slot),
            // The first value that a field of this name is given decides its layout.
            _ if self.rt.field_layout(name).is_none() => return false,
            _ => shape.with_field(self.rt, name),
        };
        let Some(position) = position_of(slot) else { return false };
        let (mut values, value) = (self.graph[instance].args.to_vec(), self.boxed(value));
        match values.get_mut(position) {
            Some(field) => *field = value,
            None => values.push(value),
        }
        let updated = self.new_instance(shape, &values);
        self.replace(instance, updated);
        true
    }

    pub(super) fn super_method(&mut self, superclass: Reg, receiver: Reg, name: Symbol) -> Id {
        let class = self.constant_value(self.get(superclass)).and_then(Value::cast::<Class>);
        match class.and_then(|class| class.method(name)) {
            Some(method) => self.constant(method),
            None => self.generic(
                &[self.get(superclass), self.get(receiver)],
                Writes::Nothing,
                Kinds::CLOSURE | Kinds::OTHER,
            ),
        }
    }
}
