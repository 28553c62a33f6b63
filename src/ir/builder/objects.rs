//! Instances: making them, and reading and writing their fields.
//!
//! While only registers hold a new instance, a store to it is not emitted. The instance is made
//! anew with the field in place, and the earlier version is left for the dead-code pass. So an
//! inlined initializer becomes one allocation, which may then turn out not to be needed at all.

use super::shapes::{SHAPE, ShapePlan, group};
use super::*;
use crate::bytecode::{PropertySite, ShapeCase};
use crate::ir::helpers::Helper;
use steelhead_runtime::{
    BinaryOp, BoundMethod, Class, FieldLayout, FieldSlot, Instance, Member, MemberCache, Module,
    ObjectKind, Shape, Symbol,
};

/// With more than this many ways to a field, the shared cache is quicker than testing for each.
const MOST_FIELD_GROUPS: usize = 4;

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
        let (cases, specialise) = (site.cases(), self.may_specialise()?);
        let generic = |this: &mut Self| this.generic_value(&[receiver], Writes::Nothing);
        let is_field = |case: &ShapeCase| matches!(case.member, Member::Field(_));
        if !specialise || cases.is_empty() || !self.has_only_instances() {
            return generic(self);
        }
        let case = |this: &mut Self, instance, case: ShapeCase| match case.member {
            Member::Field(slot) => Some(this.load_field(instance, site.name, slot)),
            Member::Method(method) => {
                let method = this.constant(method);
                let parts = this.all_boxed(&[instance, method]);
                Some(this.allocate_plain(ObjectKind::Bound, 0, BoundMethod::RECEIVER, &parts))
            }
            Member::Missing => unreachable!("only what was found is cached"),
        };
        let any_shape = |this: &mut Self| {
            let load =
                |this: &mut Self, access, address: [Id; 2]| Some(this.load_value(access, &address));
            this.by_shared_cache(receiver, site, load, generic)
        };
        let plan = ShapePlan {
            groups: group(&cases, |a, b| a.member == b.member),
            // A field that is added later would hide a method.
            exact: !cases.iter().all(is_field),
            is_open: site.is_megamorphic(),
        };
        self.by_shape(receiver, plan.at_most(MOST_FIELD_GROUPS), case, any_shape)
    }

    /// Whether that is all that the site has seen, and it has added no field beyond the inline
    /// ones.
    fn has_only_instances(&self) -> bool {
        self.instr().feedback.kinds(Default::default()) == (Kinds::INSTANCE, Kinds::NONE)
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
        let (cases, nothing) = (site.cases(), self.constant(Value::NIL));
        let generic = |this: &mut Self| {
            this.generic(&[receiver, value], Writes::Anything, Kinds::NIL);
            Some(nothing)
        };
        let any_shape = |this: &mut Self| {
            let store = |this: &mut Self, access, address: [Id; 2]| {
                this.store_value(access, &address, address[0], value);
                Some(nothing)
            };
            this.by_shared_cache(receiver, site, store, generic)
        };
        if !specialise || cases.is_empty() {
            generic(self);
            return;
        }
        let adds = |case: &ShapeCase| case.shape != case.next_shape;
        let same =
            |a: &ShapeCase, b: &ShapeCase| a == b || a.member == b.member && !adds(a) && !adds(b);
        let plan = ShapePlan {
            groups: group(&cases, same),
            exact: cases.iter().any(adds),
            is_open: site.is_megamorphic() || !self.has_only_instances(),
        };
        let case = |this: &mut Self, instance, case: ShapeCase| {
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
        };
        self.by_shape(receiver, plan.at_most(MOST_FIELD_GROUPS), case, any_shape);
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
