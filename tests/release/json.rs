//! The fields of `compare --json` and `profile --json`, with their types.

use crate::common::folder::Folder;
use serde_json::{Value, json};

/// In a shape, `"int"`, `"float"`, `"string"` and `"bool"` stand for any value of that type, and an
/// array for one or more items of its item's shape. Other values stand for themselves. An object
/// may have more fields than its shape.
#[track_caller]
fn assert_shape(found: &Value, shape: &Value, path: &str) {
    let fits = match (shape, found) {
        (Value::Object(fields), Value::Object(found)) => {
            for (name, shape) in fields {
                let field = found.get(name).unwrap_or_else(|| panic!("{path}.{name} is missing"));
                assert_shape(field, shape, &format!("{path}.{name}"));
            }
            true
        }
        (Value::Array(shape), Value::Array(items)) => {
            for item in items {
                assert_shape(item, &shape[0], &format!("{path}[]"));
            }
            !items.is_empty()
        }
        _ => match shape.as_str() {
            Some("int") => found.is_u64(),
            Some("float") => found.is_f64(),
            Some("string") => found.is_string(),
            Some("bool") => found.is_boolean(),
            _ => found == shape,
        },
    };
    assert!(fits, "{path} is {found}, and not {shape}");
}

fn tier(mode: &str) -> Value {
    json!({
        "mode": mode, "exit_code": 4,
        "median_seconds": "float", "min_seconds": "float", "max_seconds": "float",
        "seconds": ["float"], "compile_seconds": "float", "peak_memory_bytes": "int",
        "functions_compiled": "int", "loops_compiled": "int", "deoptimisations": "int",
    })
}

#[test]
fn compare() {
    let folder = Folder::with(&[("same.trout", "exit(4)")]);
    let shape = json!({
        "file": "same.trout", "language": "trout", "runs": 3,
        "agree": true, "output_ignored": false, "difference": null, "speed_up": "float",
        "interpreter": tier("interp"), "jit": tier("jit"),
    });
    assert_shape(&folder.run(&["compare", "--json", "same.trout"]).json(), &shape, "compare");
}

#[test]
fn a_difference() {
    // Each run finds the file that the one before it left.
    let counting = "var n = int(read_file(\"n\")); write_file(\"n\", str(n + 1))\n";
    for (call, place, line) in [
        ("print", "stdout", json!(1)),
        ("eprint", "stderr", json!(1)),
        ("exit", "exit code", json!(null)),
    ] {
        let folder = Folder::with(&[("n", "0"), ("counts.trout", &format!("{counting}{call}(n)"))]);
        let shape = json!({
            "agree": false,
            "difference": {
                "in": place, "line": line, "expected": "string", "found": "string", "found_by": "jit",
            },
        });
        let outcome = folder.run(&["compare", "--json", "--runs", "1", "counts.trout"]);
        assert_shape(&outcome.json(), &shape, "compare");
    }
}

#[test]
fn profile() {
    let script = "fn tally(counts) { for i = 0..1000 { counts[f\"key {i}\"] = i } }
        for round = 0..1000 { tally({}) }
        exit(4)";
    let folder = Folder::with(&[("busy.trout", script)]);
    let seconds = json!({
        "interpreter": "float", "native": "float", "runtime": "float", "collector": "float",
        "total": "float",
    });
    let shape = json!({
        "file": "busy.trout", "exit_code": 4, "elapsed_seconds": "float", "samples": "int",
        "seconds": seconds, "deoptimisations": "int", "collections": "int",
        "functions": [{
            "name": "string", "file": "busy.trout", "line": "int", "seconds": seconds,
            "compilations": "int",
        }],
        "lines": [{"file": "busy.trout", "line": "int", "text": "string", "seconds": seconds}],
        "notes": [{"file": "busy.trout", "line": "int", "text": "string"}],
        "compilations": [{
            "function": "string", "line": "int", "is_loop": "bool", "at_seconds": "float",
            "seconds": "float",
        }],
        "timeline_step_seconds": "float", "timeline": [seconds],
    });
    let outcome = folder.run(&["--mode", "eager", "profile", "--json", "busy.trout"]);
    assert_shape(&outcome.json(), &shape, "profile");
}
