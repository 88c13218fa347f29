//! Tests the analysis against the browser: `audit TRACE...`. It fails if a replay shows what was ruled out.

use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use jstrace_checker::audit_trace;
use jstrace_replayer::ChromeOptions;

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let timeout = Duration::from_secs(120);
    let chrome = ChromeOptions {
        path: None,
        headed: false,
        opens_devtools: false,
        timeout,
        jobs: 1,
        interrupt: Default::default(),
    };
    let mut is_sound = true;
    for file in std::env::args().skip(1) {
        let audit = audit_trace(&jstrace_trace::read_trace(Path::new(&file))?, &chrome)??;
        let (values, unknown, calls, breaches) = (audit.values, audit.unknown, audit.calls, audit.breaches.len());
        println!("{file}: {values} values ({unknown} where any is allowed), {calls} calls, {breaches} ruled out");
        audit.breaches.iter().for_each(|breach| println!("  {breach}"));
        is_sound &= breaches == 0;
    }
    Ok(if is_sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
