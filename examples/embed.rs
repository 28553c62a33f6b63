//! A shop that lets a script set its prices. Run it with `cargo run --example embed`.

use serde::{Deserialize, Serialize};
use std::time::Duration;
use steelhead::{CapturedOutput, Engine, Error, ErrorKind, Script, Value};

#[derive(Serialize)]
struct Item {
    name: &'static str,
    quantity: u32,
}

#[derive(Deserialize)]
struct Quote {
    cents: u64,
    discounted: bool,
}

const RULES: &str = r#"
fn quote(order) {
    var cents = sum(order.map(fn (item) { price_of(item["name"]) * item["quantity"] }))
    print(f"{len(order)} items come to {cents} cents")
    var discounted = cents >= DISCOUNT_FROM
    return {"cents": if discounted { cents * 9 ~/ 10 } else { cents }, "discounted": discounted}
}
"#;

fn main() -> Result<(), Error> {
    let log = CapturedOutput::default();
    let engine = Engine::builder()
        .timeout(Duration::from_millis(500))
        .max_memory(64 << 20)
        .stdout(log.clone())
        .build()?;

    engine.set("DISCOUNT_FROM", 5000)?;
    engine.register("price_of", |_, arguments| {
        match arguments.first().unwrap_or(&Value::Nil).to::<&str>()? {
            "rod" => Ok(4900.into()),
            "fly" => Ok(150.into()),
            other => Err(Error::new(format!("we do not sell {other}"))),
        }
    })?;
    engine.load(&Script::new("rules.trout", RULES))?;

    let order = [Item { name: "rod", quantity: 1 }, Item { name: "fly", quantity: 12 }];
    let quote: Quote = engine.call("quote", &[Value::from_serde(&order[..])?])?.to()?;
    print!("the script said: {}", log.take());
    println!("to pay: {} cents, discounted: {}", quote.cents, quote.discounted);

    // Errors are values, and the engine carries on after any of them.
    let order = [Item { name: "dynamite", quantity: 1 }];
    if let Err(error) = engine.call("quote", &[Value::from_serde(&order[..])?]) {
        println!("{error}");
    }
    let stopped = engine.eval("while true {}").map_err(|error| error.kind());
    assert_eq!(stopped, Err(ErrorKind::Timeout));
    Ok(())
}
