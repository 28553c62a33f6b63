//! A host that uses every public item of the crate.

use std::io::{self, Write};
use std::time::Duration;
use steelhead::{
    Builder, CapturedOutput, Encoding, Engine, Error, ErrorKind, Language, Mode, Permission,
    Script, Value,
};

#[test]
fn an_engine_runs_calls_and_is_called() -> Result<(), Error> {
    let engine = Engine::new()?;
    engine.set("rate", 3)?;
    engine.register("apply", |engine, arguments| match arguments {
        [function, argument] => engine.call_value(function, std::slice::from_ref(argument)),
        _ => Err(Error::new("two arguments")),
    })?;
    let library = "class Rod { fn init(n) { this.n = n } }\nfn cost(n) { n * rate }";
    engine.load(&Script::new("library", library))?;
    engine.run(&Script::new("program", "var own = rate"))?;
    assert!(engine.get("own").is_err());
    assert_eq!(engine.get("rate")?, Value::Int(3));
    assert_eq!(engine.eval("apply(cost, 14)")?, Value::Int(42));
    assert_eq!(engine.eval("apply()").unwrap_err().message(), "two arguments");

    let rod = engine.call("Rod", &[7.into()])?;
    assert_eq!(engine.member(&rod, "n")?, Value::Int(7));
    let Value::Object(object) = rod.clone() else { panic!("{rod:?}") };
    assert_eq!(object.to_string(), "Rod(n: 7)");
    assert_eq!(Value::from(object), rod);
    Ok(())
}

#[test]
fn values_cross_both_ways() -> Result<(), Error> {
    let engine = Engine::new()?;
    for (text, value, converted) in [
        ("nil", Value::Nil, Value::default()),
        ("nil", Value::Nil, ().into()),
        ("nil", Value::Nil, None::<i32>.into()),
        ("true", Value::Bool(true), Some(true).into()),
        ("-1", Value::Int(-1), (-1_i32).into()),
        ("2 ** 32 - 1", Value::Int(4_294_967_295), u32::MAX.into()),
        ("2 ** 63 - 1", Value::Int(i64::MAX), i64::MAX.into()),
        ("0.5", Value::Float(0.5), 0.5.into()),
        ("\"é\"", Value::String("é".to_owned()), "é".into()),
        ("\"\"", Value::String(String::new()), String::new().into()),
        ("[1]", Value::List(vec![Value::Int(1)]), vec![1].into()),
        ("(1,)", Value::Tuple(vec![Value::Int(1)]), Value::from_serde(&(1,))?),
    ] {
        assert_eq!((engine.eval(text)?, &converted), (value.clone(), &value), "{text}");
        engine.set("given", value)?;
        assert_eq!(engine.eval(&format!("given == {text}"))?, Value::Bool(true), "{text}");
    }
    assert!(matches!(engine.eval("2 ** 64")?, Value::Object(_)));
    Ok(())
}

#[test]
fn values_convert_through_serde() -> Result<(), Error> {
    #[derive(serde::Serialize, serde::Deserialize, PartialEq, Debug)]
    struct Fish<'a> {
        name: &'a str,
    }
    let value = Value::from_serde(&Fish { name: "pike" })?;
    assert_eq!(value, Value::Map(vec![("name".into(), "pike".into())]));
    assert_eq!(value.to::<Fish>()?, Fish { name: "pike" });
    assert_eq!(serde_json::to_string(&value).unwrap(), r#"{"name":"pike"}"#);
    assert_eq!(value.to::<u8>().unwrap_err().kind(), ErrorKind::Conversion);
    Ok(())
}

#[test]
fn a_builder_sets_streams_and_arguments() -> Result<(), Error> {
    let (stdout, mut stderr) = (CapturedOutput::default(), CapturedOutput::default());
    let builder = Builder::default().stdout(stdout.clone()).stderr(stderr.clone());
    let builder = builder.stdin(&b"\xB1\n"[..]).encoding(Encoding::named("latin2").unwrap());
    builder.arguments(["a"]).build()?.eval("print(input(), args); eprint(1)")?;
    stderr.write_all(b"2").unwrap();
    assert_eq!([stdout.take(), stdout.take(), stderr.take()], ["ą [\"a\"]\n", "", "1\n2"]);
    Ok(())
}

#[test]
fn nothing_is_allowed_until_the_host_says() -> Result<(), Error> {
    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");
    for (permission, code, outcome) in [
        (Permission::Files, format!("read_file({manifest:?})"), None),
        (Permission::Environment, "env(\"HOME\")".to_owned(), None),
        (Permission::Exit, "exit(3)".to_owned(), Some(ErrorKind::Exit(3))),
    ] {
        assert_eq!(Engine::new()?.eval(&code).unwrap_err().name(), Some("IOError"));
        let allowed = Engine::builder().allow(permission).build()?.eval(&code);
        assert_eq!(allowed.err().map(|error| error.kind()), outcome);
    }
    Ok(())
}

#[test]
fn modes_and_statistics() -> Result<(), Error> {
    assert_eq!(Mode::default(), Mode::Jit);
    let code = "fn add(a, b) { a + b }\nfor x in [1] * 1000 + [0.5] { add(x, 1) }
        for i = 0..300 { [i] * 100_000 }";
    let statistics = |mode| {
        let engine = Engine::builder().mode(mode).build()?;
        engine.eval(code).map(|_| engine.statistics())
    };
    let cold = statistics(Mode::Interp)?;
    assert_eq!([cold.functions_compiled, cold.loops_compiled, cold.native_entries], [0; 3]);
    assert!(cold.collections > 0 && cold.collection_time > Duration::ZERO);
    let hot = statistics(Mode::Eager)?;
    assert!(hot.functions_compiled > 0 && hot.native_entries > 0);
    assert!(hot.compile_time > Duration::ZERO && hot.deoptimisations > 0);
    let by_reason = hot.deoptimisations_by_reason.iter().map(|(_, count)| count);
    assert_eq!(by_reason.sum::<u64>(), hot.deoptimisations);
    Ok(())
}

#[test]
fn languages_and_scripts() -> Result<(), Error> {
    assert_eq!(Language::default().name(), "trout");
    for name in ["trout", "kem", "spl", "calc", "surface", "lox"] {
        let language = Language::named(&name.to_uppercase()).unwrap();
        assert!(language.name() == name && Language::all().any(|other| other == language));
        assert_eq!(Script::new(&format!("script.{name}"), "").language(), language);
    }
    assert_eq!(Script::new("script.jsk", "").language().name(), "kem");
    assert_eq!((Language::named("no such"), Encoding::named("no such")), (None, None));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("half.lox");
    std::fs::write(&path, "var half = 1 / 2;\r\n").unwrap();
    let script = Script::from_file(&path, None)?;
    assert_eq!((script.name(), script.text()), (path.to_str().unwrap(), "var half = 1 / 2;\n"));
    let engine = Engine::builder().language(script.language()).build()?;
    engine.load(&script)?;
    assert_eq!(engine.get("half")?, Value::Float(0.5));
    assert_eq!(Script::from_reader("old", &b"\xB1"[..], Encoding::named("latin2"))?.text(), "ą");
    Ok(())
}

#[test]
fn an_error_tells_what_and_where() -> Result<(), Error> {
    let error = Engine::new()?.run(&Script::new("sums", "\nvar x = 1 / 0")).unwrap_err();
    assert_eq!((error.kind(), error.name()), (ErrorKind::Runtime, Some("ZeroDivisionError")));
    assert_eq!(error.message(), "division by zero");
    let location = error.location().unwrap();
    assert_eq!((&*location.file, location.line, location.column), ("sums", 2, 11));
    assert!(error.to_string().contains("sums:2:11"));

    let own = Error::new(7);
    assert_eq!((own.kind(), own.name(), own.location()), (ErrorKind::Runtime, None, None));
    assert_eq!(own.to_string(), "7");
    Ok(())
}

struct Failing(io::ErrorKind);

impl Write for Failing {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(self.0.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn each_failure_has_its_kind() -> Result<(), Error> {
    let builder = Engine::builder;
    for (builder, code, kind) in [
        (builder(), "var = 1", ErrorKind::Syntax),
        (builder().timeout(Duration::from_millis(20)), "while true {}", ErrorKind::Timeout),
        (builder().max_memory(16 << 20), "[0] * 10 ** 7", ErrorKind::OutOfMemory),
        (builder().stdout(Failing(io::ErrorKind::BrokenPipe)), "print()", ErrorKind::OutputClosed),
        (builder().stdout(Failing(io::ErrorKind::Other)), "print()", ErrorKind::OutputFailed),
    ] {
        assert_eq!(builder.build()?.eval(code).unwrap_err().kind(), kind);
    }
    assert_eq!(Script::from_file("", None).unwrap_err().kind(), ErrorKind::Unreadable);

    let engine = Engine::new()?;
    engine.register("nest", |engine, _| {
        Ok((engine.eval("1").unwrap_err().kind() == ErrorKind::Usage).into())
    })?;
    assert_eq!(engine.eval("nest()")?, Value::Bool(true));
    let handle = engine.interrupt_handle()?;
    std::thread::spawn(move || handle.interrupt());
    assert_eq!(engine.eval("while true {}").unwrap_err().kind(), ErrorKind::Interrupted);
    Ok(())
}
