//! Machine code in memory. Its pages are written first and made executable after, never both.

use cranelift_codegen::Context;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Linkage, Module, ModuleResult, default_libcall_names};
use std::ops::Range;
use std::sync::Mutex;

/// One function. It must not be running when this is dropped.
pub struct Executable {
    /// A module frees its memory only as a whole, so each function has its own.
    module: Mutex<Option<JITModule>>,
    pub range: Range<usize>,
}

impl Executable {
    /// Compiles the function in `context`. Cranelift tells Linux `perf` its name, when run under that.
    pub(super) fn load(
        isa: &OwnedTargetIsa,
        context: &mut Context,
        name: &str,
    ) -> Result<Executable, String> {
        let mut module = JITModule::new(JITBuilder::with_isa(isa.clone(), default_libcall_names()));
        let range = define(&mut module, context, name);
        let mut executable = Executable { module: Mutex::new(Some(module)), range: 0..0 };
        executable.range = range.map_err(|error| match error {
            cranelift_module::ModuleError::Compilation(error) => format!("{error:?}"),
            _ => "the system refuses executable memory".to_owned(),
        })?;
        Ok(executable)
    }
}

#[expect(clippy::result_large_err, reason = "the error type is Cranelift's")]
fn define(module: &mut JITModule, context: &mut Context, name: &str) -> ModuleResult<Range<usize>> {
    let function = module.declare_function(name, Linkage::Local, &context.func.signature)?;
    module.define_function(function, context)?;
    module.finalize_definitions()?;
    let start = module.get_finalized_function(function) as usize;
    Ok(start..start + context.compiled_code().map_or(0, |code| code.code_buffer().len()))
}

impl Drop for Executable {
    fn drop(&mut self) {
        if let Ok(Some(module)) = self.module.get_mut().map(Option::take) {
            // SAFETY: calling the code is unsafe, and whoever does so keeps this alive meanwhile.
            unsafe { module.free_memory() };
        }
    }
}
