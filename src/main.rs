use std::path::PathBuf;
use std::process::ExitCode;
use steelhead::bytecode::{FileScope, Visibility};
use steelhead::engine::Core;
use steelhead::lang::LANGUAGES;
use steelhead::syntax::Source;
use steelhead_runtime::{Host, Permission};

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let mut flags = Vec::new();
    let path = loop {
        match arguments.next() {
            Some(flag) if ["--stats", "--stress-gc"].contains(&&*flag) => flags.push((flag, None)),
            Some(flag) if flag.starts_with("--") => flags.push((flag, arguments.next())),
            Some(path) => break PathBuf::from(path),
            None => return ExitCode::from(2),
        }
    };
    let extension = path.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
    let language = LANGUAGES
        .iter()
        .find(|language| language.extensions.contains(&extension))
        .unwrap_or(&LANGUAGES[0]);
    let (Ok(core), Ok(bytes)) = (Core::new(language), std::fs::read(&path)) else {
        return ExitCode::from(2);
    };
    let rt = &*core.machine.rt;
    rt.state::<Host>().arguments.replace(arguments.collect());
    for permission in [Permission::Files, Permission::Environment, Permission::Exit] {
        rt.state::<Host>().set_allowed(permission, true);
    }
    if flags.iter().any(|(flag, _)| flag == "--stress-gc") {
        rt.stress_collector();
    }
    let source = Source::new(
        path.display().to_string(),
        Some(path),
        steelhead_runtime::decode(bytes, None).text,
    );
    let (text, code) = rt.enter(|| {
        let run =
            core.load(source, &mut FileScope::default(), Visibility::Private).and_then(|loaded| {
                match loaded {
                    Ok(top_level) => core
                        .machine
                        .run_file(&top_level)
                        .and_then(|_| rt.flush())
                        .map(|()| (String::new(), 0)),
                    Err(text) => Ok((text, language.exit_codes.syntax_error)),
                }
            });
        run.unwrap_or_else(|thrown| core.describe(rt.take_failure(thrown)))
    });
    _ = rt.print_error(&text);
    ExitCode::from(code)
}
