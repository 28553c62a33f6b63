//! Small shared routines for rare paths. They preserve every register, so a loop that might need
//! one, but seldom does, keeps its values in registers. Each leaves its result in the runtime's
//! scratch word.

use super::emit::{Emitter, Target, signature};
use super::{Executable, RuntimeLayout, keys, maps, order};
use crate::ir::helpers::Helper;
use crate::ir::{Graph, Op};
use cranelift_codegen::Context;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_frontend::FunctionBuilderContext;
use std::sync::Arc;
use steelhead_runtime::{Header, ObjectKind, Tag, WideInt};

/// The helper and four arguments. A caller may leave the last ones out.
const HELPER_PARAMS: usize = 5;

#[derive(Clone, Copy, Default)]
pub(super) struct Stubs {
    helper: usize,
    pub box_wide_int: usize,
    /// For two strings of the same size in bytes.
    pub same_text: usize,
    /// The rest are zero until a unit needs them, so that other scripts do not wait for them.
    pub key_word: usize,
    pub same_key: usize,
    pub order: usize,
}

#[derive(Clone)]
pub(super) struct LoadedStubs {
    pub addresses: Stubs,
    code: Vec<Arc<Executable>>,
}

type Body = fn(&mut Emitter, &[Value]) -> Value;

impl LoadedStubs {
    pub fn new(isa: &OwnedTargetIsa, layout: &RuntimeLayout) -> Result<LoadedStubs, String> {
        let mut stubs = LoadedStubs { addresses: Stubs::default(), code: Vec::new() };
        stubs.addresses.helper = stubs.load(isa, layout, HELPER_PARAMS, helper)?;
        stubs.addresses.box_wide_int = stubs.load(isa, layout, 1, box_wide_int)?;
        stubs.addresses.same_text = stubs.load(isa, layout, 2, same_text)?;
        Ok(stubs)
    }

    /// Loads those that the graph's code may call and that are still missing.
    pub fn load_for(
        &mut self,
        graph: &Graph,
        isa: &OwnedTargetIsa,
        layout: &RuntimeLayout,
    ) -> Result<(), String> {
        for inst in graph.placed().map(|id| &graph[id]) {
            if self.addresses.same_key == 0 && maps::needs_stubs(graph, inst) {
                self.addresses.key_word = self.load(isa, layout, 1, keys::key_word_stub)?;
                self.addresses.same_key = self.load(isa, layout, 2, keys::same_key_stub)?;
            } else if self.addresses.order == 0 && inst.op == Op::Order {
                self.addresses.order = self.load(isa, layout, 2, order::order_stub)?;
            }
        }
        Ok(())
    }

    fn load(
        &mut self,
        isa: &OwnedTargetIsa,
        layout: &RuntimeLayout,
        params: usize,
        body: Body,
    ) -> Result<usize, String> {
        let (mut context, mut builder_context) = (Context::new(), FunctionBuilderContext::new());
        let (target, signature) = (
            Target { isa: &**isa, layout, stubs: self.addresses },
            signature(CallConv::PreserveAll, I64, params, 0),
        );
        let (mut out, params) =
            Emitter::new(target, signature, &mut context.func, &mut builder_context);
        let (result, scratch) = (body(&mut out, &params), out.address(layout.scratch));
        out.store(result, scratch, 0);
        out.ins().return_(&[]);
        out.finish();
        let code = Executable::load(&**isa, &mut context)?;
        let address = code.range.start;
        self.code.push(Arc::new(code));
        Ok(address)
    }
}

impl Emitter<'_> {
    pub fn call_stub(&mut self, stub: usize, args: &[Value]) -> Value {
        let signature =
            self.builder.import_signature(signature(CallConv::PreserveAll, I64, args.len(), 0));
        let stub = self.address(stub);
        self.ins().call_indirect(signature, stub, args);
        self.load_from(self.target.layout.scratch)
    }

    pub fn call_rarely(&mut self, helper: Helper, args: &[Value]) -> Value {
        let helper = self.address(helper.address());
        self.call_stub(self.target.stubs.helper, &[&[helper], args].concat())
    }
}

fn helper(out: &mut Emitter, params: &[Value]) -> Value {
    let runtime = out.address(out.target.layout.runtime);
    out.call(params[0], I64, &[&[runtime], &params[1..]].concat())
}

fn box_wide_int(out: &mut Emitter, params: &[Value]) -> Value {
    let inline = |out: &mut Emitter, run_is_empty| {
        let (object, header) = (
            out.bump(WideInt::FIXED_BYTES, run_is_empty),
            out.word(Header::bits(ObjectKind::WideInt, WideInt::FORM, 0)),
        );
        out.store(header, object, 0);
        out.store(params[0], object, WideInt::VALUE);
        out.with_tag(object, Tag::OtherObject)
    };
    out.usually(inline, |out| out.call_rarely(Helper::BoxInt, params))
}

fn same_text(out: &mut Emitter, strings: &[Value]) -> Value {
    let wordwise = |out: &mut Emitter, is_long| {
        let (bytes, differ) = (out.short_length(strings[0], is_long), out.block());
        out.first_of(|out, done| {
            out.require_same_words([strings[0], strings[1]], bytes, differ);
            let yes = out.word(1);
            out.jump(done, &[yes]);
            out.switch_to(differ);
            out.word(0)
        })
    };
    out.usually(wordwise, |out| out.call_rarely(Helper::StringsEqual, strings))
}
