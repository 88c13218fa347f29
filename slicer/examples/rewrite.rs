//! Reads one JSON question a line, and writes one JSON answer a line. `scripts/test262` talks to this.
//!
//! ```text
//! echo '{"kind": "script", "source": "cart.add(item)"}' | cargo run -p jstrace-slicer --example rewrite
//! ```

use std::io::{self, Write};

use jstrace_slicer::Instrumenter;

fn main() -> io::Result<()> {
    let mut instrumenter = Instrumenter::new(Vec::new());
    for line in io::stdin().lines() {
        let answer = instrumenter.answer(serde_json::from_str(&line?)?);
        io::stdout().write_all(format!("{answer}\n").as_bytes())?;
    }
    Ok(())
}
