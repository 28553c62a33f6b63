//! Where the six languages differ, side by side, and each one's errors. Every case runs in every
//! mode. Operators run twice: on literals, and in a loop that is hot before their operands arrive.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// What a program prints, or a part of the error that it ends with.
type Outcome<'a> = Result<&'a str, &'a str>;

/// In the order of the tables' columns.
const LANGUAGES: [&str; 6] = ["trout", "kem", "spl", "calc", "surface", "lox"];
/// In place of an operator: the left operand as a condition.
const IF: &str = "if";

struct Run {
    stdout: String,
    stderr: String,
    code: Option<i32>,
}

fn run_in(folder: &Path, language: &str, options: &[&str], program: &str, input: &str) -> Run {
    let file = format!("test.{language}");
    std::fs::write(folder.join(&file), program).unwrap();
    let mut child = Command::new(env!("CARGO_BIN_EXE_steelhead"))
        .args(options)
        .arg(file)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { stdout: text(output.stdout), stderr: text(output.stderr), code: output.status.code() }
}

#[track_caller]
fn check_with(language: &str, options: &[&str], program: &str, input: &str, expected: Outcome) {
    let folder = tempfile::tempdir().unwrap();
    for mode in ["interp", "eager", "jit"] {
        let options = [&["--mode", mode], options].concat();
        let Run { stdout, stderr, code } =
            run_in(folder.path(), language, &options, program, input);
        let agrees = match expected {
            Ok(text) => code == Some(0) && stdout == format!("{text}\n") && stderr.is_empty(),
            Err(part) => {
                code == Some(if language == "lox" { 70 } else { 1 })
                    && stderr.lines().next().is_some_and(|line| line.contains(part))
            }
        };
        assert!(
            agrees,
            "{language}, {mode}: {program:.999}\nwanted {expected:?}, got {code:?}\n{stdout}{stderr}"
        );
    }
}

#[track_caller]
fn check(language: &str, program: &str, expected: Outcome) {
    check_with(language, &[], program, "", expected);
}

/// Statements that print the result of one operation.
fn show(language: &str, a: &str, op: &str, b: &str) -> String {
    match (language, op) {
        ("trout", IF) => format!("print(if {a} {{ \"yes\" }} else {{ \"no\" }})"),
        ("kem", IF) => format!("jo {a} {{ bhai bol 'yes' }} nahi to {{ bhai bol 'no' }}"),
        ("surface", IF) => format!("if ({a}) {{ \"yes\".print(); }} else {{ \"no\".print(); }}"),
        ("calc", IF) => format!("!!{a}"),
        (_, IF) => format!("if ({a}) print \"yes\"; else print \"no\";"),
        ("trout", _) => format!("print({a} {op} {b})"),
        ("kem", _) => format!("bhai bol {a} {op} {b}"),
        ("surface", _) => format!("({a} {op} {b}).print();"),
        ("calc", _) => format!("{a} {op} {b}"),
        _ => format!("print {a} {op} {b};"),
    }
}

fn whole_program(language: &str, statements: &str) -> String {
    match language {
        "kem" => format!("kem bhai\n{statements}\naavjo bhai"),
        "surface" => format!("void main() {{\n{statements}\n}}"),
        _ => statements.to_owned(),
    }
}

/// A loop that applies the operator to plain numbers for 3,000 rounds, and then to `a` and `b`.
fn hot_loop(language: &str, a: &str, op: &str, b: &str) -> Option<String> {
    let shown = show(language, "x", op, "y");
    let (result, b) = if op == IF { ("0".into(), "0") } else { (format!("x {op} y"), b) };
    Some(match language {
        "trout" => format!(
            "var (x, y, r) = (6, 3, 0)
             for i = 0..6000 {{
                 if i == 3000 {{ (x, y) = ({a}, {b}) }}
                 if x {{ r = 1 }}
                 r = {result}
                 if i == 5999 {{ {shown} }}
             }}"
        ),
        "kem" => format!(
            "aa x che 6 aa y che 3 aa r che 0 aa i che 0
             farvu {{
                 jo i == 3000 {{ x che {a} y che {b} }}
                 jo x {{ r che 1 }}
                 r che {result}
                 jo i == 5999 {{ {shown} }}
                 i che i + 1
             }} jya sudhi i < 6000"
        ),
        "spl" | "lox" => format!(
            "var x = 6; var y = 3; var r = 0; var i = 0;
             while (i < 6000) {{
                 if (i == 3000) {{ x = {a}; y = {b}; }}
                 if (x) r = 1;
                 r = {result};
                 if (i == 5999) {{ {shown} }}
                 i = i + 1;
             }}"
        ),
        "surface" => {
            let declare = |name, value: &str| match value {
                "True" | "False" => format!("Bool {name} = {value};"),
                _ if value.starts_with('"') => format!("String {name} = {value};"),
                _ if value.contains('.') => format!("Double {name} = 3;"),
                _ => format!("Int {name} = 3;"),
            };
            let (x, y) = (declare("x", a), declare("y", b));
            let warm = if x.ends_with("3;") && y.ends_with("3;") { &result } else { "0" };
            format!(
                "{x} {y} Int i = 0;
                 while (i < 6000) {{
                     if (i == 3000) {{ x = {a}; y = {b}; }}
                     {warm};
                     if (i == 5999) {{ {shown} }}
                     i = i + 1;
                 }}"
            )
        }
        _ => return None,
    })
}

#[track_caller]
fn check_operator(language: &str, [a, op, b]: [&str; 3], expected: Outcome) {
    for statements in
        [Some(show(language, a, op, b)), hot_loop(language, a, op, b)].iter().flatten()
    {
        check(language, &whole_program(language, statements), expected);
    }
}

#[track_caller]
fn check_row(operation: [&str; 3], row: [Outcome; 6]) {
    for (language, expected) in LANGUAGES.into_iter().zip(row) {
        let spell = |word| if (language, word) == ("surface", "true") { "True" } else { word };
        check_operator(language, operation.map(spell), expected);
    }
}

const DATA_TYPE: Outcome = Err("IncompatibleDataTypeException");
const NOT_COMPARABLE: Outcome = Err("OperationDataTypeException");
const LOX_PLUS: Outcome = Err("Operands must be two numbers or two strings.");

#[test]
fn numbers() {
    let (half, by_zero) = (Ok("3.5"), Err("division by zero"));
    check_row(["7", "/", "2"], [half, half, half, half, Ok("3"), half]);
    let named = Err("ZeroDivisionException");
    check_row(["1", "/", "0"], [by_zero, by_zero, Ok("Infinity"), by_zero, named, Ok("inf")]);
    let (point, bare) = (Ok("10.0"), Ok("10"));
    check_row(["2.5", "*", "4"], [point, point, bare, point, point, bare]);
    let (exact, rounded) = (Ok("9007199254740993"), Ok("9007199254740992"));
    let as_python = Ok("9007199254740992.0");
    check_row(["9007199254740992", "+", "1"], [exact, exact, rounded, as_python, exact, rounded]);
    let (point, bare) = (Ok("-0.0"), Ok("-0"));
    check_row(["0.0", "*", "-1"], [point, point, bare, point, point, bare]);
}

#[test]
fn mixed_operands() {
    let refused = Err("cannot apply");
    let in_calc = Err("unsupported binary operation between str and float types");
    check_row(["\"a\"", "+", "1"], [refused, Ok("a1"), Ok("a1"), in_calc, DATA_TYPE, LOX_PLUS]);
    let in_calc = Err("unsupported binary operation between bool and bool types");
    check_row(["true", "+", "true"], [refused, Ok("2"), Ok("2"), in_calc, DATA_TYPE, LOX_PLUS]);
    let no = Ok("false");
    check_row(["true", "==", "1"], [no, Ok("bhai chhe"), no, Ok("True"), NOT_COMPARABLE, no]);
    let (in_calc, in_lox) = (Err("unsupported operator `<`"), Err("Operands must be numbers."));
    check_row(
        ["\"a\"", "<", "\"b\""],
        [refused, Ok("bhai chhe"), refused, in_calc, NOT_COMPARABLE, in_lox],
    );
}

#[test]
fn truth() {
    let table: [(&[&str], &[&str]); 6] = [
        (&["false", "nil", "0", "0.0"], &["true", "\"\"", "[]", "-1"]),
        (
            &["bhai nathi", "bapu tame bolo", "0", "0.0", "''"],
            &["bhai chhe", "-5", "0.5", "'0'", "' '"],
        ),
        (&["false", "0", "-0"], &["true", "42", "\"\"", "\"John\""]),
        (&["false", "null", "0", "''", "[]", "()"], &["true", "-1", "'0'", "[0]", "(0,)"]),
        (&["False", "0", "0.0", "-1", "-0.5"], &["True", "1", "0.5"]),
        (&["false", "nil"], &["true", "0", "\"\""]),
    ];
    for (language, (falsy, truthy)) in LANGUAGES.into_iter().zip(table) {
        let (no, yes) = if language == "calc" { ("False", "True") } else { ("no", "yes") };
        falsy.iter().for_each(|value| check_operator(language, [value, IF, ""], Ok(no)));
        truthy.iter().for_each(|value| check_operator(language, [value, IF, ""], Ok(yes)));
    }
}

#[test]
fn logical_operators() {
    for (language, and, or, both, either) in [
        ("trout", "and", "or", "2", "1"),
        ("spl", "and", "or", "true", "true"),
        ("surface", "&&", "||", "true", "true"),
        ("lox", "and", "or", "2", "1"),
    ] {
        check_operator(language, ["1", and, "2"], Ok(both));
        check_operator(language, ["1", or, "2"], Ok(either));
    }
    check("kem", "kem bhai bhai bol 1 and 2 aavjo bhai", Err("ParseError"));
    check("calc", "1 and 2", Err("expected an operator"));
}

#[test]
fn declarations() {
    check("trout", "var a\nprint(a)", Err("before it is assigned"));
    check("spl", "var a; print a;", Err("uninitialized"));
    check("lox", "var a; print a;", Ok("nil"));
    check("kem", "kem bhai aa a aavjo bhai", Err("ParseError: expected `che`"));
    check("surface", "void main() { Int a; }", Err("expected `=`"));
    check("calc", "a", Err("expected an expression"));

    check("trout", "{ var a = 1; var a = a + 1; print(a) }", Ok("2"));
    check("spl", "{ var a = 1; var a = a + 1; print a; }", Ok("2"));
    check("surface", "void main() { Int a = 1; Double a = a + 1; a.print(); }", Ok("2.0"));
    check("kem", "kem bhai aa a che 1 aa a che 2 aavjo bhai", Err("RuntimeError: variable `a`"));
    check("lox", "var a = 1; var a = a + 1; print a;", Ok("2"));
    let folder = tempfile::tempdir().unwrap();
    let run = run_in(folder.path(), "lox", &[], "{ var a; var a; }", "");
    let message = "[line 1] Error at 'a': Already a variable with this name in this scope.\n";
    assert_eq!((run.code, run.stderr.as_str()), (Some(65), message));
}

#[test]
fn kem_errors() {
    for (statements, error) in [
        ("bhai bol 1 @ 2", "LexerError: unexpected character `@`"),
        ("bhai bol 'one\ntwo'", "LexerError: unterminated string"),
        ("bhai bol '\\q'", "LexerError: invalid escape"),
        ("bhai bol", "ParseError: expected an expression"),
        ("tame jao", "ParseError: `tame jao` stands outside a loop"),
        ("aavjo bhai bhai bol 1", "ParseError: expected nothing after"),
        ("bhai bol x", "RuntimeError: undefined variable `x`"),
        ("x che 1", "RuntimeError: assignment to undeclared"),
        ("farvu { aa x che 0 } jya sudhi x", "RuntimeError: undefined variable `x`"),
        ("bhai bol -'a'", "RuntimeError: cannot apply `-` to str"),
    ] {
        check("kem", &whole_program("kem", statements), Err(error));
    }
    check("kem", "bhai bol 1", Err("ParseError: expected `kem bhai`"));
    check("kem", "kem bhai bhai bol 1", Err("ParseError: expected `aavjo bhai`"));
    check_operator("kem", ["7", "%", "0"], Err("RuntimeError: modulo by zero"));
    check_operator("kem", ["7", "/", "bhai nathi"], Err("RuntimeError: division by zero"));
    check_operator("kem", ["'a'", "*", "3"], Err("RuntimeError: cannot apply `*` to str and int"));
    check_operator("kem", ["'1'", "<", "3"], Err("RuntimeError: cannot apply `<` to str and int"));
    check_operator("kem", ["bapu tame bolo", "+", "1"], Err("cannot apply `+` to none and int"));
}

#[test]
fn input() {
    let kem = whole_program("kem", &"bhai bol '<' + bapu tame bolo + 1\n".repeat(4));
    check_with("kem", &[], &kem, "4\r\n\nlast", Ok("<41\n<1\n<last1\n<none1"));
    let lox = "print chr(getc() + 1); print getc(); print getc();";
    check_with("lox", &[], lox, "a\n", Ok("b\n10\n-1"));
}

#[test]
fn lox_natives() {
    let folder = tempfile::tempdir().unwrap();
    let run = run_in(folder.path(), "lox", &[], "print 1; print_error(2); exit(3); print 4;", "");
    assert_eq!((&*run.stdout, &*run.stderr, run.code), ("1\n", "2\n", Some(3)));
    check("lox", "chr(-1);", Err("Argument must be a character code."));
    check("lox", "exit(0.5);", Err("Exit code must be a whole number"));
    check("lox", "clock(1);", Err("Expected 0 arguments but got 1."));
}

#[test]
fn spl_errors() {
    for operation in [["true", "+", "1"], ["\"a\"", "+", "true"], ["1", "-", "false"]] {
        check_operator("spl", operation, Err("cannot apply"));
    }
    check_operator("spl", ["\"a\"", "-", "1"], Err("cannot apply `-` to a string and a number"));
    check_operator("spl", ["true", "*", "true"], Err("cannot apply `*`"));
    check("spl", "print nil;", Err("undefined variable `nil`"));
    check("spl", "fun f() {}", Err("expected `;`"));
    let late = "var i = 0; while (true) { var x; if (i < 3000) x = i; i = x + 1; }";
    check("spl", late, Err("variable `x` is uninitialized"));
}

#[test]
fn calc_errors() {
    for (line, error) in [
        ("-'a'", "unary `-` needs a float, not str"),
        ("-True", "unary `-` needs a float, not bool"),
        ("+5", "unsupported unary operator `+`"),
        ("'a' - 'b'", "unsupported operator `-` between two str values"),
        ("7 % 2", "unsupported operator `%` between two float values"),
        ("'a' % 2", "unsupported binary operation between str and float types"),
        ("1 < None", "unsupported binary operation between float and NoneType types"),
        ("[1] * ()", "unsupported binary operation between list and tuple types"),
        ("[1] + [2]", "unsupported binary operation between list and list types"),
        ("1 < 2 < 3", "unsupported binary operation between bool and float types"),
        ("(1 / 0) + -'left first'", "division by zero"),
        ("1 +\n2", "found the end of the line"),
    ] {
        check("calc", line, Err(error));
    }
}

const SURFACE_HELPERS: &str = "
    Int half(Int n) { return n / 2; }
    void nothing() {}
    Int maybe(Int n) { if (n) { return n; } }
    Int down(Int n) { if (n == 0) { return 0; } return down(n - 1) + 1; }
    void ping() { pong(); }
    void pong() { ping(); }
    Scene scene() { Scene s = Scene(); s.add(Point(1, 2)); return s; }
    Section line(Int x) { return Section(Point(x, 0), Point(x, 1)); }";

/// Faulty statements, the error's name, and whether `check` can prove it.
const SURFACE_FAULTS: &[(&str, &str, bool)] = &[
    ("down(-1);", "ExceededMaxRecursionDepthException", false),
    ("ping();", "ExceededFunctionCallStackSizeException", false),
    ("{ Int x = 1; } x.print();", "IdentifierNotFoundException", true),
    ("x = 1;", "ParameterNotFoundException", true),
    ("half(1.0);", "IncompatibleArgumentsListException", true),
    ("Section(Point(0, 0), 1);", "IncompatibleArgumentsListException", true),
    ("[Int].get(0.0);", "IncompatibleArgumentsListException", true),
    ("half();", "InvalidNumberOfArgumentsException", true),
    ("Point(1, 2).x(3);", "InvalidNumberOfArgumentsException", true),
    ("Int x = \"1\";", "IncompatibleDataTypeException", true),
    ("List[Double] x = [Int];", "IncompatibleDataTypeException", true),
    ("return 1;", "IncompatibleDataTypeException", true),
    ("[Int].add(True);", "IncompatibleDataTypeException", true),
    ("Figure().add(Point(0, 0));", "IncompatibleDataTypeException", true),
    ("Scene().add(Scene());", "IncompatibleDataTypeException", true),
    ("if (\"a\") {}", "IncompatibleDataTypeException", true),
    ("Section s = scene().get(0);", "IncompatibleDataTypeException", false),
    ("Int x = 1e308 * 10;", "IncompatibleDataTypeException", false),
    ("Point(0, 0).setRColor(256);", "IncompatibleMethodArgumentException", true),
    ("line(0).setBColor(-i);", "IncompatibleMethodArgumentException", false),
    ("scene().get(-1);", "IncompatibleMethodArgumentException", false),
    ("[Int][0];", "IncompatibleMethodArgumentException", false),
    ("[Int].pop();", "IncompatibleMethodArgumentException", false),
    (
        "Figure f = Figure(); f.add(line(0)); f.add(line(1));",
        "IncompatibleMethodArgumentException",
        false,
    ),
    ("Point(0, 0) < 1;", "OperationDataTypeException", true),
    ("maybe(0);", "MissingReturnValueException", false),
    ("while () {}", "NullExpressionException", true),
    ("Int x = nothing();", "NullExpressionException", true),
    ("double(2);", "UndefinedFunctionCallExpression", true),
    ("i.draw();", "UndefinedMethodCallExpression", true),
    ("scene().get(0).first();", "UndefinedMethodCallExpression", false),
    ("1 // 0.5;", "ZeroDivisionException", true),
    ("1.0 / (i - i);", "ZeroDivisionException", false),
];

/// A program that meets `fault` once its loop is hot.
fn surface_with(fault: &str) -> String {
    format!(
        "void main() {{
            Int i = 0;
            while (i < 4000) {{
                if (i == 3000) {{ \"before\".print(); {fault} }}
                i = i + maybe(half(2));
            }}
        }}{SURFACE_HELPERS}"
    )
}

#[test]
fn check_reports_the_surface_errors_that_it_can_prove() {
    let folder = tempfile::tempdir().unwrap();
    for &(fault, name, is_provable) in SURFACE_FAULTS {
        let checked = run_in(folder.path(), "surface", &["check"], &surface_with(fault), "");
        assert_eq!(checked.stderr.contains(name), is_provable, "{fault}\n{}", checked.stderr);
        assert_eq!(checked.code, Some(is_provable.into()), "{fault}");
    }
}

#[test]
fn surface_errors_are_raised_when_the_code_runs() {
    let folder = tempfile::tempdir().unwrap();
    for &(fault, name, _) in SURFACE_FAULTS {
        for mode in ["interp", "eager", "jit"] {
            let run = run_in(folder.path(), "surface", &["--mode", mode], &surface_with(fault), "");
            assert_eq!((&*run.stdout, run.code), ("before\n", Some(1)), "{mode}: {fault}");
            assert!(run.stderr.starts_with(name), "{mode}: {fault}\n{}", run.stderr);
        }
    }
    check("surface", "void other() {}", Err("MissingMainFunctionException"));
    check("surface", "Int main() {}", Err("MissingReturnValueException"));
    check("surface", "Int main() { return; }", Err("MissingReturnValueException"));
    check("surface", "void main() { 1 < 2 < 3; }", Err("comparisons cannot be chained"));
}

#[test]
fn surface_counts_call_depth_exactly() {
    // With `main`, `down(n)` is n + 2 calls deep.
    let program = |n: u32| format!("void main() {{ down({n}).print(); }}{SURFACE_HELPERS}");
    let too_deep = Err("ExceededMaxRecursionDepthException");
    check("surface", &program(998), Ok("998"));
    check("surface", &program(999), too_deep);
    check_with("surface", &["--max-depth", "50000"], &program(49_998), "", Ok("49998"));
    check_with("surface", &["--max-depth", "50000"], &program(49_999), "", too_deep);
}

#[test]
fn surface_draws_numbered_files() {
    let folder = tempfile::tempdir().unwrap();
    let program = "void main() {
        Point p = Point(20, 40.5); p.setGColor(171); p.draw();
        Section s = Section(p, Point(7, 8)); s.setRColor(255); s.draw();
        Figure f = Figure(); f.add(s); f.add(s); f.draw();
        Scene all = Scene(); all.add(f); all.add(p); all.draw();
    }";
    let run = run_in(folder.path(), "surface", &[], program, "");
    assert_eq!(
        run.stderr,
        "wrote test.svg\nwrote test-2.svg\nwrote test-3.svg\nwrote test-4.svg\n"
    );
    let point = r##"<circle cx="20" cy="40.5" r="3" fill="#00ab00"/>"##;
    let line = r##"<line x1="20" y1="40.5" x2="7" y2="8" stroke="#ff0000"/>"##;
    for (name, shapes) in [
        ("test.svg", &[point][..]),
        ("test-2.svg", &[line]),
        ("test-3.svg", &[line, line]),
        ("test-4.svg", &[line, line, point]),
    ] {
        let svg = std::fs::read_to_string(folder.path().join(name)).unwrap();
        let lines: Vec<_> = svg.lines().map(str::trim).collect();
        assert!(
            lines[0]
                .starts_with(r#"<svg xmlns="http://www.w3.org/2000/svg" width="800" height="600""#)
        );
        assert_eq!(lines[2..], [shapes, &["</svg>"]].concat());
    }
}

#[test]
fn chains_of_a_hundred_thousand_links_run() {
    let chain = |link: &str, end: &str| link.repeat(100_000) + end;
    for language in LANGUAGES {
        let total = if language == "calc" { "100002.0" } else { "100002" };
        let sum = show(language, &chain("1 + ", "1"), "+", "1");
        check(language, &whole_program(language, &sum), Ok(total));
    }
    check("trout", &format!("var x = 1; print({})", chain("- ", "x")), Ok("1"));
    check("trout", &format!("print(({}))", chain("x = ", "1")), Ok("1"));
    check("trout", &format!("print({})", chain("1 ** ", "1")), Ok("1"));
    check("trout", &format!("print(\"A\"{})", chain(".lower()", "")), Ok("a"));
    check("trout", &format!("var x = 0\n{}", chain("if x { 1 } else ", "{ print(2) }")), Ok("2"));
}
