//! Machine code in memory. Its pages are written first and made executable after, never both.
//!
//! This takes Cranelift's pages but not its `JITModule`, which writes a file of its own when run
//! under `perf`, and panics if it cannot.

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{ExternalName, LibCall};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::{Context, FinalizedMachReloc, FinalizedRelocTarget};
use cranelift_jit::{BranchProtection, JITMemoryKind, JITMemoryProvider, SystemMemoryProvider};
use std::ops::Range;
use std::sync::Mutex;
use steelhead_runtime::platform;

const REFUSED: &str = "the system refuses executable memory";

/// One function, on pages of its own. It must not be running when this is dropped.
pub struct Executable {
    memory: Mutex<SystemMemoryProvider>,
    pub range: Range<usize>,
}

impl Executable {
    /// Compiles the function in `context`.
    pub(super) fn load(isa: &dyn TargetIsa, context: &mut Context) -> Result<Executable, String> {
        let compiled = context.compile(isa, &mut ControlPlane::default());
        let compiled = compiled.map_err(|error| format!("{:?}", error.inner))?;
        let mut bytes = compiled.code_buffer().to_vec();
        for relocation in compiled.buffer.relocs() {
            let address = address_for(relocation).ok_or(format!("cannot link {relocation:?}"))?;
            bytes[relocation.offset as usize..][..8].copy_from_slice(&address.to_ne_bytes());
        }
        // Cranelift would panic.
        if !platform::can_share_new_code() {
            return Err(REFUSED.into());
        }
        let mut executable = Executable { memory: SystemMemoryProvider::new().into(), range: 0..0 };
        let memory = executable.memory.get_mut().map_err(|_| REFUSED)?;
        let alignment = compiled.buffer.alignment.into();
        let start = memory.allocate(bytes.len(), alignment, JITMemoryKind::Executable);
        let start = start.map_err(|_| REFUSED)?;
        // SAFETY: the memory has just been allocated for these bytes, and is still writable.
        unsafe { start.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        memory.finalize(BranchProtection::None).map_err(|_| REFUSED)?;
        executable.range = start as usize..start as usize + bytes.len();
        Ok(executable)
    }
}

/// Code embeds all other addresses itself. These stand in for instructions that an old x86-64 lacks.
fn address_for(relocation: &FinalizedMachReloc) -> Option<u64> {
    extern "C" fn floor(number: f64) -> f64 {
        number.floor()
    }
    extern "C" fn ceil(number: f64) -> f64 {
        number.ceil()
    }
    extern "C" fn nearest(number: f64) -> f64 {
        number.round_ties_even()
    }
    extern "C" fn truncate(number: f64) -> f64 {
        number.trunc()
    }
    extern "C" fn multiply_add(a: f64, b: f64, c: f64) -> f64 {
        a.mul_add(b, c)
    }
    let FinalizedRelocTarget::ExternalName(ExternalName::LibCall(call)) = relocation.target else {
        return None;
    };
    let function = match call {
        LibCall::FloorF64 => floor as *const (),
        LibCall::CeilF64 => ceil as *const (),
        LibCall::NearestF64 => nearest as *const (),
        LibCall::TruncF64 => truncate as *const (),
        LibCall::FmaF64 => multiply_add as *const (),
        _ => return None,
    };
    (relocation.kind == Reloc::Abs8)
        .then(|| (function as u64).wrapping_add_signed(relocation.addend))
}

impl Drop for Executable {
    fn drop(&mut self) {
        if let Ok(memory) = self.memory.get_mut() {
            // SAFETY: calling the code is unsafe, and whoever does so keeps this alive meanwhile.
            unsafe { memory.free_memory() };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codegen::{emit::signature, finish_isa};
    use cranelift_codegen::cursor::{Cursor, FuncCursor};
    use cranelift_codegen::ir::{InstBuilder, types::F64};

    #[test]
    fn rounding_works_on_a_processor_without_extensions() {
        let isa = finish_isa(cranelift_native::builder_with_options(false).unwrap()).unwrap();
        let mut context = Context::new();
        context.func.signature = signature(isa.default_call_conv(), F64, 1, 1);
        let block = context.func.dfg.make_block();
        let number = context.func.dfg.append_block_param(block, F64);
        let mut out = FuncCursor::new(&mut context.func);
        out.insert_block(block);
        let parts = [out.ins().floor(number), out.ins().nearest(number), out.ins().ceil(number)];
        let result = out.ins().fma(parts[0], parts[1], parts[2]);
        out.ins().return_(&[result]);

        let code = Executable::load(&*isa, &mut context).unwrap();
        // SAFETY: this is the function's signature, and `code` outlives the calls.
        let run =
            unsafe { std::mem::transmute::<usize, extern "C" fn(f64) -> f64>(code.range.start) };
        assert_eq!([run(4.5), run(5.5), run(-4.2)], [4. * 4. + 5., 5. * 6. + 6., 5. * 4. - 4.]);
    }
}
