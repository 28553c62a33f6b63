//! Small shared routines for rare paths. They preserve every register, so a loop that might need
//! one, but seldom does, keeps its values in registers. Each leaves its result in the runtime's
//! scratch word.

use super::emit::{Emitter, Target, signature};
use super::{Executable, RuntimeLayout};
use crate::ir::helpers::Helper;
use cranelift_codegen::Context;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_frontend::FunctionBuilderContext;
use steelhead_runtime::{Header, ObjectKind, Str, Tag, WideInt};

/// The helper and four arguments. A caller may leave the last ones out.
const HELPER_PARAMS: usize = 5;
/// Beyond this, the runtime's comparison of whole words wins back the cost of calling it.
const LONGEST_BYTEWISE_COMPARISON: u64 = 24;

#[derive(Clone, Copy, Default)]
pub(super) struct Stubs {
    helper: usize,
    pub box_wide_int: usize,
    /// For two strings of the same size in bytes, which is not zero.
    pub same_text: usize,
}

pub(super) struct LoadedStubs {
    pub addresses: Stubs,
    _code: Vec<Executable>,
}

impl LoadedStubs {
    pub fn new(isa: &OwnedTargetIsa, layout: &RuntimeLayout) -> Result<LoadedStubs, String> {
        let (mut stubs, mut code) = (Stubs::default(), Vec::new());
        let (mut context, mut builder_context) = (Context::new(), FunctionBuilderContext::new());
        let mut load = |stubs, params, body: fn(&mut Emitter, &[Value]) -> Value| {
            context.clear();
            let (target, signature) = (
                Target { isa: &**isa, layout, stubs },
                signature(CallConv::PreserveAll, I64, params, 0),
            );
            let (mut out, params) =
                Emitter::new(target, signature, &mut context.func, &mut builder_context);
            let (result, scratch) = (body(&mut out, &params), out.address(layout.scratch));
            out.store(result, scratch, 0);
            out.ins().return_(&[]);
            out.finish();
            code.push(Executable::load(&**isa, &mut context)?);
            Ok::<_, String>(code[code.len() - 1].range.start)
        };
        stubs.helper = load(stubs, HELPER_PARAMS, helper)?;
        stubs.box_wide_int = load(stubs, 1, box_wide_int)?;
        stubs.same_text = load(stubs, 2, same_text)?;
        Ok(LoadedStubs { addresses: stubs, _code: code })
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
    let bytewise = |out: &mut Emitter, is_long_text| {
        let bytes = out.load(I32, strings[0], Str::BYTES);
        let is_long =
            out.compare_to(IntCC::UnsignedGreaterThan, bytes, LONGEST_BYTEWISE_COMPARISON);
        out.leave_if(is_long, is_long_text);
        let texts = [strings[0], strings[1]].map(|string| out.load(I64, string, Str::TEXT));
        let (round, done, bytes) = (out.block(), out.block(), out.ins().uextend(I64, bytes));
        out.jump(round, &[bytes]);
        out.switch_to(round);
        let remaining = out.builder.append_block_param(round, I64);
        let index = out.add_constant(remaining, -1);
        let [left, right] = texts.map(|text| {
            let address = out.ins().iadd(text, index);
            out.load(I8, address, 0)
        });
        let same = out.ins().icmp(IntCC::Equal, left, right);
        out.leave_unless(same, done);
        out.ins().brif(index, round, &[index.into()], done, &[]);
        out.switch_to(done);
        out.ins().uextend(I64, same)
    };
    out.usually(bytewise, |out| out.call_rarely(Helper::StringsEqual, strings))
}
